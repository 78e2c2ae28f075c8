<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Links to the pages that the visitor has seen, by their titles.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.breadcrumbs</defaultValue></property>
    <property name="caption"><defaultValue>Breadcrumbs</defaultValue></property>
    <property name="class"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[
#set $current = $page.findTopParentPage().ID
<nav class="dm-breadcrumbs $widget.class" aria-label="$widget.quote("caption")"><ol>
#foreach $id in $session.getVisitedPages() {
  #set $visited = $session.findPageByID($id)
  #if ($id == $current) {
<li aria-current="page">$visited.title</li>
  } #elseif ($visited) {
<li>$session.link("next=$id", "/", $visited.title)</li>
  }
}
</ol></nav>]]></htmlsrc>
</widget>
