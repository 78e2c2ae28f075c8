<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Names a database for datasources. With no dbname, it is the embedded one. It shows nothing.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.rdbdatabase</defaultValue></property>
    <property name="interface"><defaultValue>database</defaultValue></property>
    <property name="dbname"><defaultValue/></property>
  </properties>

  <event name="connect"><![CDATA[
    Widget widget = event.sender;
    widget.setObject(session.getDatabase(widget.get("dbname")));
    event.outputObject = widget.getObject();
  ]]></event>
</widget>
