<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A choice from a few items that are all shown.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.radiogroup</defaultValue></property>
    <property name="field"><defaultValue/></property>
    <property name="items"><defaultValue/></property>
    <property name="selectedIndex"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="captionClass"><defaultValue/></property>
    <property name="hint"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="enabled"><defaultValue>true</defaultValue></property>
    <property name="required"><defaultValue/></property>
    <property name="tabindex"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $id = "$(pageID)-$(widget.ID)-input$widget.fieldIndex"
#set $value = $widget.value
#set $hint = $widget.hint
#set $error = $widget.errorMessage
<fieldset class="dm-field dm-radiogroup $widget.class" role="radiogroup"
#include "resources/widgets/parts/state.wm"
>
#if ($widget.caption != "") {<legend class="dm-caption $widget.captionClass">$widget.caption</legend>}
#include "resources/widgets/parts/notes.wm"
<span class="dm-choices">
#set $index = 0
#foreach $item in $widget.getProperty("items").getCollection() {
  #include "resources/widgets/parts/item.wm"
<label for="$id-$index"><input type="radio" id="$id-$index" name="$widget.fieldID" value="$key.replace('"', '&quot;')"
  #if ($key == $value || ($value == "" && $widget.selectedIndex == $index)) { checked}
  #if ($widget.isValueTrue("required")) { required}
  #if ($widget.tabindex != "") { tabindex="$widget.tabindex"}
  #if ($error != "") { aria-describedby="$id-error"}
/> $text</label>
  #set $index = $index + 1
}
</span></fieldset>]]></htmlsrc>
</widget>
