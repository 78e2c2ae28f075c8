<?xml version="1.0" encoding="UTF-8"?>
<assembly>
  <basename>org-orchard-almanac</basename>
  <interface>1</interface>
  <build>1</build>
  <imports>
    <!-- Interface 1, and build 1 alone. -->
    <import>com-example-theme,1,1</import>
  </imports>
</assembly>
