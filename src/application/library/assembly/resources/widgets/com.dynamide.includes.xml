<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A script or stylesheet element for each item: a file on the search path, or a URL.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.includes</defaultValue></property>
    <property name="items"><defaultValue/></property>
    <property name="designModeOnly"><defaultValue>false</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#if (!$widget.isValueTrue("designModeOnly")) {
  #set $items = $widget.getProperty("items").getCollection()
  #include "resources/widgets/parts/includes.wm"
}]]></htmlsrc>
</widget>
