<?xml version="1.0" encoding="UTF-8"?>
<assembly>
  <basename>org-orchard-site</basename>
  <interface>1</interface>
  <build>1</build>
  <imports>
    <!-- Interface 1, build 1 or later: the highest that is installed. -->
    <import>com-example-theme,1,1+</import>
  </imports>
</assembly>
