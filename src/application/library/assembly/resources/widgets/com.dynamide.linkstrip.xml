<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A menu. The link whose key is targetID, or else the id of the page, is the current one.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.linkstrip</defaultValue></property>
    <property name="links"><defaultValue/></property>
    <property name="orientation"><defaultValue>horizontal</defaultValue></property>
    <property name="targetID"><defaultValue/></property>
    <property name="caption"><defaultValue>Menu</defaultValue></property>
    <property name="class"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $current = $widget.targetID.trim()
#if ($current == "") {#set $current = $page.findTopParentPage().ID}
<nav class="dm-linkstrip $widget.class" data-orientation="$widget.orientation" aria-label="$widget.quote("caption")"><ul>
#foreach $item in $widget.getProperty("links").getCollection() {
  #include "resources/widgets/parts/item.wm"
  #set $url = $item.href
  #if ($url == "") {#set $url = $session.getAppURL("next=$key", "/")}
<li #if ($item.level != "") { style="--dm-level: $item.level"}><a href="$url"
  #if ($item.class != "") { class="$item.class"}
  #if ($item.target != "") { target="$item.target"}
  #if ($key == $current) { aria-current="page"}
>$text</a></li>
}
</ul></nav>]]></htmlsrc>
</widget>
