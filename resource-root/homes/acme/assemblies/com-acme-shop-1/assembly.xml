<?xml version="1.0" encoding="UTF-8"?>
<assembly>
  <basename>com-acme-shop</basename>
  <interface>1</interface>
  <build>1</build>
  <imports>
    <import>com-example-theme,1,2+</import>
    <import>com-dynamide-lib,1</import>
  </imports>
</assembly>
