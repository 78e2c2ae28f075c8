<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>The rows of a query, registered as a datasource under the id of the widget. It shows nothing.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.rdbdatasource</defaultValue></property>
    <property name="interface"><defaultValue>datasource</defaultValue></property>
    <property name="database"><defaultValue/></property>
    <property name="sql"><defaultValue/></property>
    <property name="open"><defaultValue>false</defaultValue></property>
    <property name="tableName"><defaultValue/></property>
    <property name="keyColumns"><defaultValue/></property>
    <property name="editableColumns"><defaultValue/></property>
    <property name="insertSQL"><defaultValue/></property>
    <property name="updateSQL"><defaultValue/></property>
    <property name="sendEmptyColumns"><defaultValue>true</defaultValue></property>
    <property name="reloadAfterPost"><defaultValue>true</defaultValue></property>
    <property name="masterDatasource"><defaultValue/></property>
    <property name="masterKey"><defaultValue/></property>
    <property name="detailTable"><defaultValue/></property>
    <property name="detailKey"><defaultValue/></property>
    <property name="detailColumnClause"><defaultValue/></property>
  </properties>

  <event name="com_dynamide_rdbdatasource_onLoad"><![CDATA[
    Widget widget = event.sender;
    Object datasource = new com.dynamide.db.RDBDatasource(widget, session, widget.getID());
    datasource.setWidget(widget);
    widget.setObject(datasource);
    widget.setNextGetter(datasource);

    String name = widget.get("database").trim();
    Widget database = widget.getPage().getWidget(name);
    datasource.setDatabase(database == null ? session.getDatabase(name) : database.call("connect"));

    if (widget.get("masterDatasource").trim().length() > 0) datasource.wireToMaster();
    else widget.call("loadDataIfOpen");
  ]]></event>

  <event name="loadData"><![CDATA[
    event.sender.getObject().load();
    event.sender.setProperty("open", "true");
  ]]></event>

  <event name="loadDataIfOpen"><![CDATA[
    if (event.sender.isValueTrue("open")) event.sender.getObject().load();
  ]]></event>

  <event name="edit"><![CDATA[
    event.sender.getObject().edit();
  ]]></event>

  <event name="insert"><![CDATA[
    event.sender.getObject().insert();
  ]]></event>

  <event name="cancel"><![CDATA[
    event.sender.getObject().cancel();
  ]]></event>

  <event name="post"><![CDATA[
    event.outputObject = "" + event.sender.getObject().post();
  ]]></event>
</widget>
