<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>As xsl, with default files and a cache. call("navigate", "help/intro") shows resources/help/intro.xml.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.xmltopic</defaultValue></property>
    <property name="xml"><defaultValue/></property>
    <property name="xmlDefault"><defaultValue/></property>
    <property name="xsl"><defaultValue/></property>
    <property name="xslDefault"><defaultValue/></property>
    <property name="expandResult"><defaultValue>false</defaultValue></property>
    <property name="cache"><defaultValue>off</defaultValue></property>
    <property name="xmlPageID"><defaultValue/></property>
    <property name="topicTitle"><defaultValue/></property>
    <property name="autoTitleFromTopicID"><defaultValue>false</defaultValue></property>
    <property name="class"><defaultValue/></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <event name="navigate"><![CDATA[
    Widget widget = event.sender;
    String topic = event.inputObject;
    String xml = session.findResourceFilename("resources/" + topic + ".xml");
    String xsl = session.findResourceFilename("resources/" + topic + ".xsl");
    widget.setProperty("xml", xml);
    widget.setProperty("xsl", xsl.length() > 0 ? xsl : session.getString("defaultXSL"));
    widget.setProperty("xmlPageID", topic);

    if (xml.length() == 0) xml = widget.get("xmlDefault");
    String title = session.transform("resources/widgets/parts/title.xsl", xml);
    widget.setProperty("topicTitle", title.length() == 0 && widget.isValueTrue("autoTitleFromTopicID") ? topic : title);
  ]]></event>

  <event name="transform"><![CDATA[
    Widget widget = event.sender;
    String xml = widget.get(widget.get("xml").length() > 0 ? "xml" : "xmlDefault");
    String xsl = widget.get(widget.get("xsl").length() > 0 ? "xsl" : "xslDefault");
    boolean isShared = widget.get("cache").equals("inApplication");
    boolean isCached = isShared || widget.get("cache").equals("inSession");

    // What is kept is not expanded yet, so that one visitor never sees another's values.
    String key = "xmltopic " + xsl + " " + xml;
    String result = isCached ? session.getFromCache(key, isShared) : null;
    if (result == null) result = session.transform(xsl, xml);
    if (isCached) session.putInCache(key, result, isShared);
    event.outputObject = widget.isValueTrue("expandResult") ? widget.expand(result) : result;
  ]]></event>

  <htmlsrc><![CDATA[
<div class="dm-xsl $widget.class">$widget.call("transform")</div>
]]></htmlsrc>
</widget>
