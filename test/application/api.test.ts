import { expect, test } from "bun:test";
import { API_CLASSES } from "../../src/application/api/classes.ts";
import { onePage, visit, widgetXml } from "./support.ts";

const answering = async (handler, url = "", files = {}) =>
  (await visit(onePage({}, { fields: { a: "1" }, events: { application_onAction: handler } }, files))).get(url);

test.each([
  [
    "beanshell",
    'session.setFieldValue("b", session.getFieldValue("a") + "!"); event.returnSource(session.findField("B").getStringValue());',
  ],
  [
    "javascript",
    'session.setFieldValue("b", session.getFieldValue("a") + "!"); event.returnSource(session.findField("B").stringValue);',
  ],
  [
    "tcl",
    '$session setFieldValue b "[$session getFieldValue a]!"; $event returnSource [$session getFieldStringValue B]',
  ],
])("%s reaches the same objects", async (...handler) => {
  expect((await answering(handler)).text).toBe("1!");
});

test("no two classes share a name", () => {
  expect(new Set(API_CLASSES.map(({ name }) => name)).size).toBe(API_CLASSES.length);
});

test("a handler sets the status, headers and cookies, and reads the request", async () => {
  const { status, headers, text } = await answering(
    `event.setResponseCode(201); event.response.setHeader("X-A", "b"); event.response.setCookie("c", "d e", 60);
     event.returnSource(event.request.getMethod() + event.request.getRequestURL() + event.getQueryParamValues("n"), "text/plain");`,
    "/x?n=1&n=2",
  );
  expect([status, headers.get("x-a"), text]).toEqual([201, "b", "GEThttp://shop.test/shop/x[1, 2]"]);
  expect(headers.getSetCookie()[0]).toMatch(/^c=d%20e; Path=\/shop; Max-Age=60; HttpOnly; SameSite=Lax$/);
});

test("returnFile answers with a file of the search path, and nothing outside it", async () => {
  const handler = 'event.returnFile(event.getQueryParam("f"));';
  const { headers, text } = await answering(handler, "?f=data/a.csv", { "data/a.csv": "a,b" });
  expect([headers.get("content-type"), text]).toEqual(["text/csv", "a,b"]);
  expect((await answering(handler, "?f=../a.csv")).status).toBe(500);
});

test("sendRedirectToPage leaves the page that the path named", async () => {
  const visitor = await visit(
    onePage({ events: { onAction: 'event.sendRedirectToPage("a b", "go");' } }, { poolable: "true" }),
  );
  expect((await visitor.get("/main/7")).headers.get("location")).toBe("/shop/?next=a%20b&action=go");
});

test("a registered action runs its widget's handler, which can fire the page's", async () => {
  const type = widgetXml("", {
    events: {
      t_onLoad: 'event.sender.getPage().registerAction("pick", event.sender, "t_onPick", "row");',
      t_onPick: 'event.setResultsFrom(event.sender.fireEvent(event.inputObject, "onPicked"));',
    },
  });
  const page = {
    widgets: { w: { type: "t" } },
    events: { w_onPicked: 'event.returnSource("picked " + event.inputObject);' },
  };
  const visitor = await visit(onePage(page, {}, { "resources/widgets/t.xml": type }));
  expect((await visitor.get("?page=main&action=pick")).text).toBe("picked row");
});

test("setting a Property tells listeners its old and new values", async () => {
  const type = widgetXml("$widget.heard", {
    size: "1",
    events: {
      t_onLoad:
        'event.sender.addChangeListener(event.sender); event.sender.setProperty(new com.dynamide.Property(null, "size", "2"));',
      t_onPropertyChanged:
        'c = event.inputObject; event.sender.setProperty("heard", c.fieldName + c.oldValue + c.newValue.getStringValue());',
    },
  });
  expect(
    (await (await visit(onePage({ widgets: { w: { type: "t" } } }, {}, { "resources/widgets/t.xml": type }))).get())
      .text,
  ).toBe("size12");
});

test("BeanShell can run an author's Tcl in an interpreter of its own, where a request's text stays text", async () => {
  const handler = `i = new tcl.lang.Interp(); i.eval("proc say {e who} { $e returnSource <b>$who</b> }");
    i.setVar("e", tcl.lang.ReflectObject.newInstance(i, event.getClass(), event), 0); i.eval("say $e " + event.getQueryParam("who"));`;
  expect((await answering(handler, "?who=<i>")).html).toBe("<b>&lt;i&gt;</b>");
});

test("session.output writes an element of a file as XML", async () => {
  const handler = `file = new com.dynamide.JDOMFile(session, "data.xml");
    event.returnSource(session.output(file.getRootElement().getChild("b")), "text/plain");`;
  const files = { "data.xml": `<a><b x='"1" &amp; 2'>3 &lt; 4<![CDATA[&]]><c></c></b></a>` };
  expect((await answering(handler, "", files)).html).toBe('<b x="&quot;1&quot; &amp; 2">3 &lt; 4&amp;<c/></b>');
});

test("a field's dump shows its value and its error", async () => {
  const handler = 'session.setFieldError("a", "Too few"); event.returnSource(session.findField("a").dump());';
  expect((await answering(handler)).text).toBe("name=A, value=1, error=true, errorMessage=Too few");
});

test("the tree bean renders sample nodes through the library's template", async () => {
  const files = {
    "resources/widgets/t.xml": widgetXml(
      '$session.loadWidetBean("com.dynamide.widgetbeans.TreeBean").createTestTree().dive("1", $widget, $session)',
    ),
    "resources/widgets/com.dynamide.treenode.wm":
      "#foreach $n in $tree.getChildren() {($n.ID $n.Description$n.dive($n.ID, $widget, $session))}",
  };
  expect((await (await visit(onePage({ widgets: { w: { type: "t" } } }, {}, files))).get()).text).toStartWith(
    "(1_1 Fruit(1_1_1 Apples)",
  );
});

test.each([
  ['<htmlsrc browser="X">a</htmlsrc><htmlsrc browser="*">b</htmlsrc>', "b"],
  ['<htmlsrc browser="X">a</htmlsrc><htmlsrc>b</htmlsrc>', "a"],
])("of several htmlsrc elements, %s shows %s", async (sources, text) => {
  expect((await (await visit({ ...onePage({}), "main.xml": `<page>${sources}</page>` })).get()).text).toBe(text);
});

test.each([
  [
    "session.getFeildValue(event.action + session.title);",
    /main\.xml:2: Session has no method "getFeildValue". Did you mean "getFieldValue"/,
  ],
  ["session.title; [].nothing();", /main\.xml:2: TypeError: not a function/],
])("the JavaScript %p fails with a message that names only the method at fault", async (code, message) => {
  const visitor = await visit(onePage({ events: { onLoad: ["javascript", code] } }));
  expect((await visitor.get()).failure.detail).toMatch(message);
});
