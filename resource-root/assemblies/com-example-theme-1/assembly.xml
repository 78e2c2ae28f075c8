<?xml version="1.0" encoding="UTF-8"?>
<assembly>
  <basename>com-example-theme</basename>
  <interface>1</interface>
  <build>1</build>
</assembly>
