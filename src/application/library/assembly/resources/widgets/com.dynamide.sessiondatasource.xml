<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Stands for the session's own fields. It shows nothing.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.sessiondatasource</defaultValue></property>
    <property name="interface"><defaultValue>datasource</defaultValue></property>
  </properties>

  <event name="com_dynamide_sessiondatasource_onLoad"><![CDATA[
    event.sender.setObject(session);
  ]]></event>
</widget>
