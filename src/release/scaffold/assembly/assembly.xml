<?xml version="1.0" encoding="UTF-8"?>
<assembly>
  <basename>{{name}}</basename>
  <!-- Raise the interface when a change would break those who import this assembly, and the build for each release. -->
  <interface>1</interface>
  <build>1</build>
  <imports>
    <!-- The widgets that come with copal: interface 1, any build. -->
    <import>com-dynamide-lib,1</import>
  </imports>
</assembly>
