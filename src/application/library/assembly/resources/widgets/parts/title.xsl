<?xml version="1.0" encoding="UTF-8"?>
<!-- The title of a topic, for xmltopic. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/"><xsl:value-of select="*/@pageTitle"/></xsl:template>
  <xsl:output method="text"/>
</xsl:stylesheet>
