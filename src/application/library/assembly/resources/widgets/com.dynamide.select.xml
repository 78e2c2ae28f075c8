<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A choice from a list.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.select</defaultValue></property>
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
    <property name="items"><defaultValue/></property>
    <property name="size"><defaultValue/></property>
    <property name="multiple"><defaultValue>false</defaultValue></property>
    <property name="onchange"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $value = $widget.value
#if ($value == "") {#set $value = $widget.items}
#set $isMultiple = $widget.isValueTrue("multiple")
<span class="dm-field $widget.class">
#include "resources/widgets/parts/label.wm"
<select
#include "resources/widgets/parts/control.wm"
#if ($isMultiple) { multiple}
#if ($widget.size != "") { size="$widget.size"}
#if ($widget.onchange != "") { onchange="$widget.quote("onchange")"}
>
#foreach $item in $widget.getProperty("items").getCollection() {
  #include "resources/widgets/parts/item.wm"
  #set $isChosen = ($key == $value || ($isMultiple && $session.getQueryParamValues($name).contains($key)))
<option value="$key.replace('"', '&quot;')" #if ($isChosen) { selected}>$text</option>
}
</select></span>]]></htmlsrc>
</widget>
