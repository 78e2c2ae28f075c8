<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A page that holds a form. A page type lends its properties, and no markup.</componentHelp>
  <properties>
    <property name="type"><defaultValue>pagetypes/com.dynamide.form</defaultValue></property>
    <property name="title"><defaultValue/></property>
  </properties>
</widget>
