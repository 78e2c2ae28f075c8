<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Sets its field to true or false.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.checkbox</defaultValue></property>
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
    <property name="onclick"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $value = $widget.value
<span class="dm-field dm-checkbox $widget.class">
#include "resources/widgets/parts/label.wm"
<input type="checkbox"
#include "resources/widgets/parts/control.wm"
#if ($value == "on" || $value == "true") { checked}
#if ($widget.onclick != "") { onclick="$widget.quote("onclick")"}
/>
## A browser sends nothing for a box that is not checked, so this says that it was there.
#if ($isEnabled) {<input type="hidden" name="checkbox_$name" value="checkbox:verify"/>}
</span>]]></htmlsrc>
</widget>
