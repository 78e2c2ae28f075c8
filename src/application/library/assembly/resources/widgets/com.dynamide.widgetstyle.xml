<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Shows nothing. Pages made in Dynamide's designer have one.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.widgetstyle</defaultValue></property>
  </properties>
</widget>
