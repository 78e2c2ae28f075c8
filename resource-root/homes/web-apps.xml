<?xml version="1.0" encoding="UTF-8"?>
<!-- The operator's file, which comes before those of the homes. -->
<web-apps>
  <app>
    <URI>/</URI>
    <APPNAME>shop</APPNAME>
    <ASSEMBLY>com-acme-shop</ASSEMBLY>
    <HOME>acme</HOME>
  </app>
</web-apps>
