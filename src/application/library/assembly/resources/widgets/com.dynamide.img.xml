<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>The picture that its value, its field's, or else src names: a file on the search path, or a URL.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.img</defaultValue></property>
    <property name="src"><defaultValue/></property>
    <property name="field"><defaultValue/></property>
    <property name="alt"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="width"><defaultValue/></property>
    <property name="height"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $source = $widget.value.trim()
#if ($source == "") {#set $source = $widget.src.trim()}
#set $alt = $widget.alt
#if ($alt == "") {#set $alt = $widget.caption}
## For these two, getInclude gives an element and not a URL.
#if ($source != "" && !$source.endsWith(".js") && !$source.endsWith(".css")) {
<img class="dm-img $widget.class" src="$session.getInclude($source)" alt="$alt.replace('"', '&quot;')"
  #if ($widget.width != "") { width="$widget.width"}
  #if ($widget.height != "") { height="$widget.height"}
/>}]]></htmlsrc>
</widget>
