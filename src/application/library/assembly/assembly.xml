<?xml version="1.0" encoding="UTF-8"?>
<assembly>
  <basename>com-dynamide-lib</basename>
  <interface>1</interface>
  <build>100</build>
</assembly>
