<?xml version="1.0" encoding="UTF-8"?>
<application>
  <fields>
    <field name="name"/>
    <field name="greeting" protected="true"/>
  </fields>
  <pages>
    <page name="home"/>
  </pages>
</application>
