<?xml version="1.0" encoding="UTF-8"?>
<page>
  <widgets>
    <widget id="name">
      <property name="type"><value>com.dynamide.edit</value></property>
      <property name="field"><value>name</value></property>
      <property name="caption"><value>Your name</value></property>
    </widget>
    <widget id="greet">
      <property name="type"><value>com.dynamide.submit</value></property>
      <property name="caption"><value>Say hello</value></property>
    </widget>
  </widgets>

  <event name="greet_onClick" language="typescript"><![CDATA[
    import { greet } from "greeting";

    greet();
  ]]></event>

  <htmlsrc><![CDATA[<!doctype html>
<html lang="en">
  <head>
    <meta name="viewport" content="width=device-width, initial-scale=1"/>
    <title>{{name}}</title>
    <link rel="icon" href="data:,"/>
    $session.getInclude("resources/css/widgets.css")
    $session.getInclude("resources/css/site.css")
  </head>
  <body>
    <main>
      <h1>{{name}}</h1>
      <p>This page is <code>apps/main/home.xml</code>.</p>
      <form method="post" action="$application.URI">
        <input type="hidden" name="page" value="$pageID"/>
        <span class="widget" id="name"/>
        <span class="widget" id="greet"/>
      </form>
      <p role="status">$session.greeting</p>
    </main>
  </body>
</html>
]]></htmlsrc>
</page>
