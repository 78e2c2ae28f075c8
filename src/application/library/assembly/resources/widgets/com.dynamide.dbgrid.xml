<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>A datasource as a table: first its visibleColumns, then its columns. With neither, all of the datasource's.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.dbgrid</defaultValue></property>
    <property name="datasource"><defaultValue/></property>
    <property name="caption"><defaultValue/></property>
    <property name="class"><defaultValue/></property>
    <property name="visibleColumns"><defaultValue/></property>
    <property name="columns"><defaultValue/></property>
    <property name="linkColumns"><defaultValue/></property>
    <property name="linkHeaderColumns"><defaultValue/></property>
    <property name="rowNumbers"><defaultValue>false</defaultValue></property>
    <property name="rowNumbersNavigate"><defaultValue>true</defaultValue></property>
    <property name="rowCaption"><defaultValue>Row</defaultValue></property>
    <property name="emptyCaption"><defaultValue>No rows</defaultValue></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <event name="com_dynamide_dbgrid_onLoad"><![CDATA[
    Widget widget = event.sender;
    String[] actions = {"onClick", "onClickNavigate", "onHeaderClick"};
    for (String action : actions) {
      widget.findTopParentPage().registerAction(widget.getID() + "_" + action, widget, action, null);
    }
  ]]></event>

  <event name="com_dynamide_dbgrid_onClick"><![CDATA[
    Map click = new HashMap();
    click.put("rowID", event.getQueryParam("rowID"));
    click.put("column", event.getQueryParam("column"));
    event.setResultsFrom(event.sender.fireEvent(click, "onClick"));
  ]]></event>

  <event name="com_dynamide_dbgrid_onHeaderClick"><![CDATA[
    Map click = new HashMap();
    click.put("column", event.getQueryParam("column"));
    click.put("title", event.getQueryParam("title"));
    event.setResultsFrom(event.sender.fireEvent(click, "onHeaderClick"));
  ]]></event>

  <event name="com_dynamide_dbgrid_onClickNavigate"><![CDATA[
    String row = event.getQueryParam("rowID");
    Object datasource = event.sender.getDatasource();
    if (datasource != null && row.matches("[0-9]{1,9}")) datasource.seek(Integer.parseInt(row));
  ]]></event>

  <event name="namesIn"><![CDATA[
    // A property that lists columns is an enumeration, or text with commas.
    Object property = event.sender.getProperty(event.inputObject);
    Object written = property.getCollection();
    if (written.isEmpty()) written = property.getStringValue().split(",");
    List names = new ArrayList();
    for (Object each : written) {
      String name = each.toString().trim().toUpperCase();
      if (name.equals("*")) names.addAll(event.sender.getDatasource().getColumnNamesList());
      else if (name.length() > 0) names.add(name);
    }
    event.outputObject = names;
  ]]></event>

  <htmlsrc><![CDATA[
#set $rows = $widget.getDatasource()
#set $top = $page.findTopParentPage().getID()
#set $id = $widget.getID()
#macro heading($text, $isLink) {
  #set $translated = $session.lookupInternationalizedValue("$(widget.datasource).$(column).caption")
  #set $title = $text
  #if ($translated) {
    #set $title = $translated
  }
  #if ($isLink) {
    #set $url = $session.getAppURL("page=$top&action=$id\_onHeaderClick&column=$column&title=$title")
    <th scope="col"><a href="$url">$title</a></th>
  } #else {
    <th scope="col">$title</th>
  }
}
#macro content($text, $action) {
  #if ($action == "") {
    $text
  } #else {
    #set $url = $session.getAppURL("page=$top&action=$id\_$action&column=$column&rowID=$rowID")
    <a href="$url">$text</a>
  }
}
#if ($rows) {
  #set $columns = $widget.getProperty("columns").getCollection()
  #set $names = $widget.call("namesIn", "visibleColumns")
  #if ($names.isEmpty() && $columns.isEmpty()) {
    #set $names = $rows.getColumnNamesList()
  }
  #set $linked = $widget.call("namesIn", "linkColumns")
  #set $linkedHeadings = $widget.call("namesIn", "linkHeaderColumns")
  #set $isNumbered = $widget.isValueTrue("rowNumbers")
  #set $width = $names.size() + $columns.size() + 1
  <table class="dm-grid $widget.class">
  #if ($widget.caption != "") {
    <caption>$widget.caption</caption>
  }
  <thead><tr>
  #if ($isNumbered) {
    <th scope="col">$widget.rowCaption</th>
  }
  #foreach $column in $names {
    #heading($column, $linkedHeadings.contains($column))
  }
  #foreach $spec in $columns {
    #set $column = $spec.key
    #set $isClickable = ($spec.captionClickable == "true")
    #if ($spec.captionMacro.trim() != "") {
      <th scope="col">$session.expandTemplate($spec.captionMacro, "captionMacro", $WEBMACRO_CONTEXT.getContext())</th>
    } #elseif ($spec.caption.trim() != "") {
      #heading($spec.caption, $isClickable)
    } #else {
      #heading($column, $isClickable)
    }
  }
  </tr></thead>
  <tbody>
  #set $rowID = 0
  #foreach $row in $rows {
    #set $number = $rowID + 1
    #if ($rowID == $rows.getCurrentRowIndex()) {
      <tr class="dm-grid-current" aria-current="true">
    } #else {
      <tr>
    }
    #if ($isNumbered) {
      #set $column = ""
      #set $click = ""
      #if ($widget.isValueTrue("rowNumbersNavigate")) {
        #set $click = "onClickNavigate"
      }
      <th scope="row">#content($number, $click)</th>
    }
    #foreach $column in $names {
      #set $click = ""
      #if ($linked.contains($column)) {
        #set $click = "onClick"
      }
      <td>#content($row.text($column), $click)</td>
    }
    #foreach $spec in $columns {
      #set $column = $spec.key
      #set $click = ""
      #if ($spec.cellClickable == "true") {
        #set $click = "onClick"
        #if ($spec.cellClickNavigate == "true") {
          #set $click = "onClickNavigate"
        }
      }
      #if ($spec.getWidgetElement()) {
        #set $editor = $page.createWidgetFromElement($spec.getWidgetElement(), true, true)
        $editor.setProperty("fieldIndex", "$rowID")
        <td>$editor.render()</td>
      } #elseif ($spec.cellMacro.trim() != "") {
        #set $cell = $row.text($column)
        <td>$session.expandTemplate($spec.cellMacro, "cellMacro", $WEBMACRO_CONTEXT.getContext())</td>
      } #elseif ($spec.cell.trim() != "") {
        <td>#content($spec.cell, $click)</td>
      } #else {
        <td>#content($row.text($column), $click)</td>
      }
    }
    </tr>
    #set $rowID = $number
  }
  #if ($rowID == 0) {
    <tr><td class="dm-grid-empty" colspan="$width">$widget.emptyCaption</td></tr>
  }
  </tbody>
  </table>
} #elseif ($widget.datasource != "") {
  <p class="dm-error" role="alert">There is no datasource "$widget.datasource".</p>
}
]]></htmlsrc>
</widget>
