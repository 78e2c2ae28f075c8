<?xml version="1.0" encoding="UTF-8"?>
<!-- Where a deploy of this assembly would serve it. -->
<web-apps>
  <app>
    <URI>/shop</URI>
    <APPNAME>shop</APPNAME>
  </app>
</web-apps>
