<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Its value or its field's, or else its caption.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.label</defaultValue></property>
    <property name="field"><defaultValue/></property>
    <property name="value"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $text = $widget.value
#if ($text == "") {#set $text = $widget.caption}
<span class="dm-label $widget.class">$text</span>]]></htmlsrc>
</widget>
