<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Shows what session.addValueBean kept: the rows of a query, or a datasource.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.datagrid</defaultValue></property>
    <property name="bean"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="rowNumbers"><defaultValue>true</defaultValue></property>
    <property name="rowCaption"><defaultValue>Row</defaultValue></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $table = $session.getValueBeanHelper($widget.bean)
$session.expandResource("resources/widgets/parts/table.wm", $WEBMACRO_CONTEXT.getContext())
]]></htmlsrc>
</widget>
