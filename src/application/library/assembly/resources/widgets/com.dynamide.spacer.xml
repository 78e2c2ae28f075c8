<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Empty space, in pixels.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.spacer</defaultValue></property>
    <property name="width"><defaultValue>50</defaultValue></property>
    <property name="height"><defaultValue>0</defaultValue></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <htmlsrc><![CDATA[<span class="dm-spacer" style="display: inline-block; width: $(widget.width)px; height: $(widget.height)px"></span>]]></htmlsrc>
</widget>
