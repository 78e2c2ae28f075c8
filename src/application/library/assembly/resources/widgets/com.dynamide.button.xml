<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Runs a script in the browser.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.button</defaultValue></property>
    <property name="caption"><defaultValue>Button</defaultValue></property>
    <property name="onClick"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="enabled"><defaultValue>true</defaultValue></property>
    <property name="accesskey"><defaultValue/></property>
    <property name="tabindex"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $name = "$(pageID)_$widget.ID"
<input type="button"
#include "resources/widgets/parts/button.wm"
#if ($widget.onClick != "") { onclick="$widget.quote("onClick")"}
/>]]></htmlsrc>
</widget>
