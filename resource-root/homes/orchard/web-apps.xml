<?xml version="1.0" encoding="UTF-8"?>
<!-- SANDBOX claims no URI on a shared host: there, these are below /~orchard. -->
<web-apps>
  <app>
    <URI>/</URI>
    <APPNAME>site</APPNAME>
    <ASSEMBLY>org-orchard-site-1</ASSEMBLY>
    <SANDBOX>true</SANDBOX>
  </app>
  <app>
    <URI>/almanac</URI>
    <APPNAME>almanac</APPNAME>
    <ASSEMBLY>org-orchard-almanac-1</ASSEMBLY>
    <SANDBOX>true</SANDBOX>
  </app>
</web-apps>
