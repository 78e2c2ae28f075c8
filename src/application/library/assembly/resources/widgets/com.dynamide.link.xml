<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A link to the first there is of URL, pageJump and action.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.link</defaultValue></property>
    <property name="caption"><defaultValue/></property>
    <property name="URL"><defaultValue/></property>
    <property name="pageJump"><defaultValue/></property>
    <property name="action"><defaultValue/></property>
    <property name="path"><defaultValue/></property>
    <property name="target"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="enabled"><defaultValue>true</defaultValue></property>
    <property name="tabindex"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $url = $widget.URL
#if ($url == "") {
  #set $query = ""
  #set $below = ""
  #if ($widget.pageJump != "") {
    #set $query = "next=$widget.pageJump"
    #set $below = "/"
  } #elseif ($widget.action != "") {
    #set $query = "page=$page.findTopParentPage().ID&action=$widget.action"
  }
  #if ($widget.path == "") {
    #set $url = $session.getAppURL($query, $below)
  } #elseif ($query == "") {
    #set $url = $widget.path
  } #else {
    #set $url = "$(widget.path)?$query"
  }
}
#set $text = $widget.caption
#if ($text == "") {#set $text = $widget.value}
#if ($text == "") {#set $text = "$(widget.URL)$(widget.pageJump)$widget.action"}
<a class="dm-link $widget.class"
#if ($widget.enabled.equalsIgnoreCase("false")) { role="link" aria-disabled="true"} #else { href="$url"}
#if ($widget.target != "") { target="$widget.target"}
#if ($widget.tabindex != "") { tabindex="$widget.tabindex"}
>$text</a>]]></htmlsrc>
</widget>
