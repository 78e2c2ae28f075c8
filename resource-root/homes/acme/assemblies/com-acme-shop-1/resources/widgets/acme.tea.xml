<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A tea of the catalog. Its field holds how many tins the visitor wants.</componentHelp>
  <requires>com-example-theme,1</requires>
  <property name="colour"><defaultValue>#b5651d</defaultValue></property>
  <property name="cents"><defaultValue>0</defaultValue></property>

  <!-- A widget's own script. The template calls it, and prints what it gives. -->
  <event name="price" language="typescript"><![CDATA[
    import { formatMoney } from "money";

    event.outputObject = formatMoney(Number(event.sender.get("cents")));
  ]]></event>

  <htmlsrc><![CDATA[
#set $id = $widget.ID
#set $error = $widget.errorMessage
<article class="card tea" style="--tea: $widget.colour">
  <svg viewBox="0 0 240 110" aria-hidden="true">
    <path class="steam" d="M104 27c-6-7 6-10 0-18m16 18c-6-7 6-10 0-18m16 18c-6-7 6-10 0-18"/>
    <path class="glass" d="M157 48c24-5 23 27-9 28"/>
    <path class="liquor" d="M86 48h68c-2 26-14 41-34 41s-32-15-34-41z"/>
    <path class="glass" d="M81 37h78c0 34-15 57-39 57s-39-23-39-57zm3 64h72"/>
  </svg>
  <h3 id="$id-name">$widget.caption</h3>
  <p>$widget.description</p>
  <div class="dm-field">
    <strong>$widget.call("price")</strong>
    <label id="$id-label" for="$id-tins">$session.tins</label>
    <input type="number" id="$id-tins" name="$widget.fieldID" value="$widget.value" min="0" max="20" aria-labelledby="$id-label $id-name"
    #if ($error != "") { aria-invalid="true" aria-describedby="$id-error"}
    />
    #if ($error != "") {<span class="dm-error" id="$id-error" role="alert">$error</span>}
  </div>
</article>
]]></htmlsrc>
</widget>
