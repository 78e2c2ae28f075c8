<?xml version="1.0" encoding="UTF-8"?>
<application>
  <property name="defaultLanguage"><value>en</value></property>

  <fields>
    <field name="sencha"><property name="value"><value>0</value></property></field>
    <field name="oolong"><property name="value"><value>0</value></property></field>
    <field name="assam"><property name="value"><value>0</value></property></field>
    <field name="hibiscus"><property name="value"><value>0</value></property></field>
    <field name="name"/>
    <field name="email"/>
    <field name="delivery"><property name="value"><value>post</value></property></field>
    <field name="gift"/>
    <field name="note"/>
    <!-- No request can set this, so a visitor sees no order but their own. -->
    <field name="order" protected="true"/>
  </fields>

  <pages>
    <page name="catalog"/>
    <page name="thanks"/>
  </pages>

  <event name="application_onAction" language="typescript"><![CDATA[
    if (session.getLanguageCodes().includes(event.action)) session.loadInternationalization(event.action);
  ]]></event>
</application>
