<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Its source, expanded as a template.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.webmacro</defaultValue></property>
    <property name="source"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[$widget.expand($widget.getPropertyStringValue("source"))]]></htmlsrc>
</widget>
