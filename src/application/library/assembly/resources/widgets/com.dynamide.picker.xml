<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A line of text with a button that runs a script in the browser.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.picker</defaultValue></property>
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
    <property name="buttonCaption"><defaultValue>...</defaultValue></property>
    <property name="onClick"><defaultValue/></property>
    <property name="textSize"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
<span class="dm-field $widget.class">
#include "resources/widgets/parts/label.wm"
<span class="dm-picker"><input type="text"
#include "resources/widgets/parts/control.wm"
#if ($widget.textSize != "") { size="$widget.textSize"}
 value="$widget.quote("value")"/>
<input type="button" class="dm-button" name="$name\_pickerButton" value="$widget.quote("buttonCaption")"
#if (!$isEnabled) { disabled}
#if ($widget.onClick != "") { onclick="$widget.quote("onClick")"}
/></span></span>]]></htmlsrc>
</widget>
