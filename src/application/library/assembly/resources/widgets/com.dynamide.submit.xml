<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Submits its form, which fires its onClick.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.submit</defaultValue></property>
    <property name="caption"><defaultValue>Submit</defaultValue></property>
    <property name="action"><defaultValue/></property>
    <property name="validate"><defaultValue>true</defaultValue></property>
    <property name="class"><defaultValue/></property>
    <property name="enabled"><defaultValue>true</defaultValue></property>
    <property name="accesskey"><defaultValue/></property>
    <property name="tabindex"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $name = "$(pageID)_$widget.ID"
$session.registerSubmitAction($name, $widget.action)<input type="submit"
#include "resources/widgets/parts/button.wm"
#if ($widget.validate == "false") { formnovalidate}
/>]]></htmlsrc>
</widget>
