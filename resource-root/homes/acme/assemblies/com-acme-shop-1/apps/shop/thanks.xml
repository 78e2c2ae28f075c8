<?xml version="1.0" encoding="UTF-8"?>
<page>
  <widgets>
    <widget id="receipt">
      <property name="type"><value>com.dynamide.dbgrid</value></property>
      <property name="datasource"><value>lines</value></property>
    </widget>
    <widget id="back">
      <property name="type"><value>com.dynamide.link</value></property>
      <property name="pageJump"><value>catalog</value></property>
    </widget>
  </widgets>

  <event name="onOutput" language="typescript"><![CDATA[
    import { showReceipt } from "receipt";

    if (!showReceipt(event.sender)) event.sendRedirectToPage("catalog");
  ]]></event>

  <htmlsrc><![CDATA[#include "parts/top.wm"
    <main class="receipt">
      <div class="hero">
        <h1>$page.heading $page.customer</h1>
        <p class="lead">$page.lead</p>
      </div>
      <div class="card">
        <h2>$page.orderCaption $session.order</h2>
        <span class="widget" id="receipt"/>
        <div class="total">$page.totalCaption <strong>$page.total</strong></div>
      </div>
      <p><span class="widget" id="back"/></p>
    </main>
#include "parts/bottom.wm"]]></htmlsrc>
</page>
