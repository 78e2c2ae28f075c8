<?xml version="1.0" encoding="UTF-8"?>
<web-app>
  <servlet servlet-name="sales" servlet-class="acme.Sales"/>
  <servlet-mapping url-pattern="/" servlet-name="sales"/>
</web-app>
