<?xml version="1.0" encoding="UTF-8"?>
<page>
  <!-- Captions and all other words are in resources/intl. -->
  <widgets>
    <widget id="sencha">
      <property name="type"><value>acme.tea</value></property>
      <property name="field"><value>sencha</value></property>
      <property name="colour"><value>#9dbb4a</value></property>
      <property name="cents"><value>1250</value></property>
    </widget>
    <widget id="oolong">
      <property name="type"><value>acme.tea</value></property>
      <property name="field"><value>oolong</value></property>
      <property name="colour"><value>#e3a02f</value></property>
      <property name="cents"><value>1600</value></property>
    </widget>
    <widget id="assam">
      <property name="type"><value>acme.tea</value></property>
      <property name="field"><value>assam</value></property>
      <property name="colour"><value>#9a4318</value></property>
      <property name="cents"><value>950</value></property>
    </widget>
    <widget id="hibiscus">
      <property name="type"><value>acme.tea</value></property>
      <property name="field"><value>hibiscus</value></property>
      <property name="colour"><value>#c22a52</value></property>
      <property name="cents"><value>800</value></property>
    </widget>

    <widget id="name">
      <property name="type"><value>com.dynamide.edit</value></property>
      <property name="field"><value>name</value></property>
      <property name="attributes"><value>autocomplete="name"</value></property>
    </widget>
    <widget id="email">
      <property name="type"><value>com.dynamide.edit</value></property>
      <property name="field"><value>email</value></property>
      <property name="inputType"><value>email</value></property>
      <property name="attributes"><value>autocomplete="email"</value></property>
    </widget>
    <widget id="delivery">
      <property name="type"><value>com.dynamide.radiogroup</value></property>
      <property name="field"><value>delivery</value></property>
      <property name="items">
        <value><enumeration>
          <item><key>post</key></item>
          <item><key>pickup</key></item>
        </enumeration></value>
      </property>
    </widget>
    <widget id="note">
      <property name="type"><value>com.dynamide.textarea</value></property>
      <property name="field"><value>note</value></property>
      <property name="rows"><value>2</value></property>
    </widget>
    <widget id="gift">
      <property name="type"><value>com.dynamide.checkbox</value></property>
      <property name="field"><value>gift</value></property>
    </widget>
    <widget id="send">
      <property name="type"><value>com.dynamide.submit</value></property>
    </widget>
  </widgets>

  <event name="onValidate" language="typescript"><![CDATA[
    import { validateOrder } from "order-form";

    validateOrder(event.sender);
  ]]></event>

  <event name="send_onClick" language="typescript"><![CDATA[
    import { placeOrder } from "order-form";

    placeOrder(event.sender.getPage());
    // After a redirect, reloading the page does not order again.
    event.sendRedirectToPage("thanks");
  ]]></event>

  <htmlsrc><![CDATA[#include "parts/top.wm"
    <main>
      <div class="hero">
        <h1>$page.heading</h1>
        <p class="lead">$page.lead</p>
      </div>
      <form id="order" class="shop" method="post" action="$application.URI\#order" novalidate="">
        <input type="hidden" name="page" value="$pageID"/>
        <div class="cards">
          <span class="widget" id="sencha"/>
          <span class="widget" id="oolong"/>
          <span class="widget" id="assam"/>
          <span class="widget" id="hibiscus"/>
        </div>
        <div class="card">
          <h2>$page.formHeading</h2>
          <span class="widget" id="name"/>
          <span class="widget" id="email"/>
          <span class="widget" id="delivery"/>
          <span class="widget" id="note"/>
          <span class="widget" id="gift"/>
          <span class="widget" id="send"/>
        </div>
      </form>
      ## The shop's own host serves no other account.
      #if (!$request.ServerName.endsWith("acme.localhost")) {
        #include "parts/tour.wm"
      }
    </main>
#include "parts/bottom.wm"]]></htmlsrc>
</page>
