<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Several lines of text.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.textarea</defaultValue></property>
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
    <property name="rows"><defaultValue>5</defaultValue></property>
    <property name="columns"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $value = $widget.value
<span class="dm-field $widget.class">
#include "resources/widgets/parts/label.wm"
<textarea
#include "resources/widgets/parts/control.wm"
#if ($widget.columns != "") { cols="$widget.columns"}
 rows="$widget.rows">$value.replace("<", "&lt;")</textarea></span>]]></htmlsrc>
</widget>
