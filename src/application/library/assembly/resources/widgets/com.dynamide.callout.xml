<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A box with a title, around its value or its field's.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.callout</defaultValue></property>
    <property name="field"><defaultValue/></property>
    <property name="value"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="captionField"><defaultValue/></property>
    <property name="flavor"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $title = $widget.caption
#if ($widget.captionField != "") {#set $title = $widget.getFieldStringValue($widget.captionField)}
<span class="dm-callout $widget.class" role="note" data-flavor="$widget.flavor">
#if ($title != "") {<strong class="dm-callout-title">$title</strong> }
$widget.value</span>]]></htmlsrc>
</widget>
