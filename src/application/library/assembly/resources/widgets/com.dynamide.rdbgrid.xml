<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Runs a query each time that it is shown, and shows the rows.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.rdbgrid</defaultValue></property>
    <property name="database"><defaultValue/></property>
    <property name="sql"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="rowNumbers"><defaultValue>true</defaultValue></property>
    <property name="rowCaption"><defaultValue>Row</defaultValue></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <event name="read"><![CDATA[
    Widget widget = event.sender;
    String name = widget.get("database").trim();
    Widget named = widget.getPage().getWidget(name);
    Object database = named == null ? session.getFieldObject(name) : named.call("connect");
    if (!(database instanceof com.dynamide.db.RDBDatabase)) database = session.getDatabase(name);
    event.outputObject = database.readTable(widget.get("sql"));
  ]]></event>

  <htmlsrc><![CDATA[
#set $table = $widget.call("read")
$session.expandResource("resources/widgets/parts/table.wm", $WEBMACRO_CONTEXT.getContext())
]]></htmlsrc>
</widget>
