<?xml version="1.0" encoding="UTF-8"?>
<!-- Where each folder below apps/ is served. A deploy merges these entries into the account's own file. -->
<web-apps>
  <app>
    <URI>{{uri}}</URI>
    <APPNAME>main</APPNAME>
  </app>
</web-apps>
