<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>The body of another page.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.container</defaultValue></property>
    <property name="pageName"><defaultValue/></property>
    <property name="inheritContext"><defaultValue>true</defaultValue></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $variables = null
#if ($widget.isValueTrue("inheritContext")) {#set $variables = $WEBMACRO_CONTEXT.getContext()}
#if ($widget.pageName != "") {$session.expandContainer($widget.pageName, $widget.pageName, $variables, $page)}]]></htmlsrc>
</widget>
