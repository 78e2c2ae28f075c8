<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Sends the session's id with its form.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.session</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[<input type="hidden" name="SESSIONID" value="$SESSIONID"/>]]></htmlsrc>
</widget>
