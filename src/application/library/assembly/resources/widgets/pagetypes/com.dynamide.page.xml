<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A page. A page type lends its properties, and no markup.</componentHelp>
  <properties>
    <property name="type"><defaultValue>pagetypes/com.dynamide.page</defaultValue></property>
    <property name="title"><defaultValue/></property>
  </properties>
</widget>
