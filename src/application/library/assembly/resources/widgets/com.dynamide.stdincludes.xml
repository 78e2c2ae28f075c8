<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>The widgets' stylesheet, and the files in runModeItems.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.stdincludes</defaultValue></property>
    <property name="runModeItems"><defaultValue/></property>
  </properties>

  <htmlsrc><![CDATA[
$session.getInclude("resources/css/widgets.css")
#set $items = $widget.getProperty("runModeItems").getCollection()
#include "resources/widgets/parts/includes.wm"
]]></htmlsrc>
</widget>
