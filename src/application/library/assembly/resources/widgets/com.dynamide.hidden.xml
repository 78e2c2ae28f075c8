<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Sends a value with its form.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.hidden</defaultValue></property>
    <property name="field"><defaultValue/></property>
    <property name="value"><defaultValue/></property>
  </properties>

  <htmlsrc><![CDATA[<input type="hidden" name="$widget.fieldID" value="$widget.quote("value")"/>]]></htmlsrc>
</widget>
