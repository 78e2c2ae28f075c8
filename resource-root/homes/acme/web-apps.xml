<?xml version="1.0" encoding="UTF-8"?>
<!-- A bare basename means its highest build. -->
<web-apps>
  <app>
    <URI>/</URI>
    <APPNAME>shop</APPNAME>
    <ASSEMBLY>com-acme-shop</ASSEMBLY>
  </app>
</web-apps>
