<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A line of text.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.edit</defaultValue></property>
    <property name="field"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="captionClass"><defaultValue/></property>
    <property name="captionWidth"><defaultValue/></property>
    <property name="align"><defaultValue>left</defaultValue></property>
    <property name="hint"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="enabled"><defaultValue>true</defaultValue></property>
    <property name="required"><defaultValue/></property>
    <property name="tabindex"><defaultValue/></property>
    <property name="attributes"><defaultValue/></property>
    <property name="inputType"><defaultValue>text</defaultValue></property>
    <property name="isPassword"><defaultValue>false</defaultValue></property>
    <property name="echoPassword"><defaultValue>false</defaultValue></property>
    <property name="textSize"><defaultValue/></property>
    <property name="textWidth"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $type = $widget.inputType
#set $value = $widget.quote("value")
#if ($widget.isValueTrue("isPassword") || $type == "password") {
  #set $type = "password"
  #if (!$widget.isValueTrue("echoPassword")) {#set $value = ""}
}
<span class="dm-field $widget.class">
#include "resources/widgets/parts/label.wm"
<input type="$type"
#include "resources/widgets/parts/control.wm"
#if ($widget.textSize != "") { size="$widget.textSize"}
#if ($widget.textWidth != "") { maxlength="$widget.textWidth"}
 value="$value"/></span>]]></htmlsrc>
</widget>
