<?xml version="1.0" encoding="UTF-8"?>
<widget>
  <componentHelp>Moves through a datasource, and saves its changes. To save, it has to be in the form that holds the inputs.</componentHelp>
  <properties>
    <property name="type"><defaultValue>com.dynamide.rdbnavigator</defaultValue></property>
    <property name="datasource"><defaultValue/></property>
    <property name="showEditControls"><defaultValue>true</defaultValue></property>
    <property name="class"><defaultValue/></property>
    <property name="label"><defaultValue>Rows</defaultValue></property>
    <property name="firstCaption"><defaultValue>First</defaultValue></property>
    <property name="previousCaption"><defaultValue>Previous</defaultValue></property>
    <property name="nextCaption"><defaultValue>Next</defaultValue></property>
    <property name="lastCaption"><defaultValue>Last</defaultValue></property>
    <property name="refreshCaption"><defaultValue>Refresh</defaultValue></property>
    <property name="insertCaption"><defaultValue>New</defaultValue></property>
    <property name="postCaption"><defaultValue>Save</defaultValue></property>
    <property name="cancelCaption"><defaultValue>Cancel</defaultValue></property>
    <property name="ofCaption"><defaultValue>of</defaultValue></property>
    <property name="emptyCaption"><defaultValue>No rows</defaultValue></property>
    <property name="pendingCaption"><defaultValue>Not saved yet</defaultValue></property>
    <property name="staleMessage"><defaultValue>Nothing was saved, because the form showed another row. Enter the changes again.</defaultValue></property>
    <property name="visible"><defaultValue>true</defaultValue></property>
  </properties>

  <event name="com_dynamide_rdbnavigator_onLoad"><![CDATA[
    Widget widget = event.sender;
    String[] commands = {"SeekBegin", "Prev", "Next", "SeekEnd", "Refresh", "Edit", "Insert", "Post", "Cancel"};
    for (String command : commands) {
      widget.findTopParentPage().registerAction(widget.getID() + "_on" + command, widget, "run", command);
    }
  ]]></event>

  <event name="run"><![CDATA[
    Widget widget = event.sender;
    Object datasource = widget.getDatasource();
    String command = event.inputObject;
    if (datasource == null) return;

    if (command.equals("SeekBegin")) datasource.seekBegin();
    else if (command.equals("Prev")) datasource.go(-1);
    else if (command.equals("Next")) datasource.go(1);
    else if (command.equals("SeekEnd")) datasource.seekEnd();
    else if (command.equals("Refresh")) datasource.reload();
    else if (command.equals("Cancel")) datasource.cancel();
    else if (!widget.isValueTrue("showEditControls")) return;
    else if (command.equals("Edit")) datasource.edit();
    else if (command.equals("Insert")) datasource.insert();
    else {
      // After the Back button, in a second tab or after a restart, the cursor may be on another row.
      String shown = event.getQueryParam(widget.getID() + "_row");
      if (shown.length() == 0 || shown.equals(datasource.getRowMark())) {
        datasource.post();
      } else {
        datasource.cancel();
        datasource.setLastError(widget.get("staleMessage"));
      }
    }
  ]]></event>

  <htmlsrc><![CDATA[
#set $rows = $widget.getDatasource()
#set $top = $page.findTopParentPage().getID()
#set $id = $widget.getID()
#macro command($name, $caption, $isEnabled) {
  #if ($isEnabled) {
    #set $url = $session.getAppURL("page=$top&action=$id\_on$name")
    <a class="dm-navigator-link" href="$url">$caption</a>
  } #else {
    <a class="dm-navigator-link" role="link" aria-disabled="true">$caption</a>
  }
}
#if ($rows) {
  #set $count = $rows.getRowCount()
  #set $place = $rows.getCurrentRowIndex() + 1
  #set $state = $rows.getState()
  #set $canGoBack = ($place > 1)
  #set $canGoOn = ($place < $count)
  <div class="dm-navigator $widget.class" role="group" aria-label="$widget.label">
    #command("SeekBegin", $widget.firstCaption, $canGoBack)
    #command("Prev", $widget.previousCaption, $canGoBack)
    #if ($count == 0) {
      <span class="dm-navigator-position">$widget.emptyCaption</span>
    } #else {
      <span class="dm-navigator-position">$place $widget.ofCaption $count</span>
    }
    #command("Next", $widget.nextCaption, $canGoOn)
    #command("SeekEnd", $widget.lastCaption, $canGoOn)
    #command("Refresh", $widget.refreshCaption, true)
    #if ($widget.isValueTrue("showEditControls")) {
      #set $canInsert = ($state != "INSERT")
      #set $isPending = ($state != "DISPLAY")
      #command("Insert", $widget.insertCaption, $canInsert)
      #if ($count > 0) {
        #set $button = "$(pageID)_$id"
        $session.registerSubmitAction($button, "$id\_onPost")
        <input type="hidden" name="page" value="$top"/>
        <input type="hidden" name="$id\_row" value="$rows.getRowMark()"/>
        <button class="dm-button" type="submit" name="$button" value="post">$widget.postCaption</button>
      }
      #command("Cancel", $widget.cancelCaption, $isPending)
      #if ($isPending) {
        <span class="dm-navigator-state" role="status">$widget.pendingCaption</span>
      }
    }
    #if ($rows.getLastError() != "") {
      <span class="dm-error" role="alert">$rows.getLastError()</span>
    }
  </div>
}
]]></htmlsrc>
</widget>
