<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>An XML file of the search path, transformed by an XSLT 1.0 stylesheet.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.xsl</defaultValue></property>
    <property name="xml"><defaultValue/></property>
    <property name="xsl"><defaultValue/></property>
    <property name="expandResult"><defaultValue>false</defaultValue></property>
    <property name="xmlPageID"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $result = $session.transform($widget.xsl, $widget.xml)
#if ($widget.isValueTrue("expandResult")) {
  #set $result = $widget.expand($result)
}
<div class="dm-xsl $widget.class">$result</div>
]]></htmlsrc>
</widget>
