import { describe, expect, test } from "bun:test";
import { parseDigestPath } from "../../src/assembly/digest-path.ts";
import { DirectoryVolume } from "../../src/volume/directory.ts";
import { tempTree, writeTree } from "../support/files.ts";
import { applicationXml, onePage, PLAIN_WIDGETS, pageXml, visit, widgetXml } from "./support.ts";

const get = async (files, url = "", options = {}) => (await visit({ ...PLAIN_WIDGETS, ...files }, options)).get(url);
const template = (text) => `<datatype>com.dynamide.datatypes.WebmacroDatatype</datatype><value>${text}</value>`;

describe("the page list", () => {
  const pages = { "a.xml": pageXml({ body: "A" }), "dir/b.xml": pageXml({ body: "B $page.ID" }) };
  test.each([
    ['<pages><page name="a"/><page name="dir/b"/></pages>', "A"],
    ['<pages default="dir/b"><page name="a"/><page name="dir/b"/></pages>', "B dir/b"],
    ['<pages><page name="a"/><page name="dir/b" default="true"/></pages>', "B dir/b"],
    ['<pages><page name="a"/><page name="dir/b" default="false"/></pages>', "A"],
  ])("%s starts with %s", async (list, text) => {
    expect((await get({ ...pages, "application.xml": `<application>${list}</application>` })).text).toBe(text);
  });

  test("a path names a page in a folder", async () => {
    expect(
      (await get({ ...pages, "application.xml": applicationXml({ pages: ["a", "dir/b"] }) }, "/dir/b/7")).text,
    ).toBe("B dir/b");
  });

  test("a missing file's path is a 404, not the default page", async () => {
    expect((await get(onePage({}), "/logo.png")).status).toBe(404);
  });
});

describe("htmlsrc", () => {
  const source = '<p>$pageID<span class="widget" id="w"/></p>';
  const withSource = (element) => ({
    "application.xml": applicationXml(),
    "main.xml": `<page><widgets><widget id="w"><property name="type"><value>t</value></property></widget></widgets>${element}</page>`,
    "resources/widgets/t.xml": widgetXml("W"),
    "main.html": source,
  });
  test.each([
    ["", "mainW"],
    ['isWebMacro="false"', "$pageIDW"],
    ['isWebmacro="false"', "$pageIDW"],
    ['isXHTML="false"', "main"],
    ['isWebMacro="false" isXHTML="false"', "$pageID"],
  ])("with %p gives %p, inline and by href", async (flags, text) => {
    expect((await get(withSource(`<htmlsrc ${flags}><![CDATA[${source}]]></htmlsrc>`))).text).toBe(text);
    expect((await get(withSource(`<htmlsrc ${flags} href="main.html"/>`))).text).toBe(text);
  });

  test("empty elements get end tags, and void ones do not", async () => {
    expect((await get(onePage({ body: "<div/><br /><img alt='>' /><dm_nbsp/>&copy; a & b" }))).html).toContain(
      "<div></div><br /><img alt='>' />&#160;&copy; a & b",
    );
  });

  test("a file in a declared encoding is read in it", async () => {
    const page = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-15"?>${pageXml({ body: "\xa4" })}`, "latin1");
    expect((await get({ "application.xml": applicationXml(), "main.xml": page })).text).toBe("€");
  });
});

describe("a widget's property", () => {
  const captionOf = async ({ own = {}, type = {}, translations = "" }) => {
    const files = onePage(
      { widgets: { w: { type: "t", field: "f", ...own } } },
      { defaultLanguage: "en", fields: { f: { caption: "field" } } },
      {
        "resources/widgets/t.xml": widgetXml("$widget.caption", type),
        "resources/intl/intlres-en.properties": translations,
      },
    );
    return (await get(files)).text;
  };

  test("comes from a translation, the widget, its type, then its field", async () => {
    const [own, type] = [{ caption: "own" }, { caption: "type" }];
    expect(await captionOf({ own, type, translations: "main.w.caption=translated" })).toBe("translated");
    expect(await captionOf({ own, type })).toBe("own");
    expect(await captionOf({ type })).toBe("type");
    expect(await captionOf({ own: { caption: "" }, type })).toBe("field");
  });

  test("is expanded only if its datatype says so", async () => {
    expect(await captionOf({ own: { caption: template("$widget.ID") } })).toBe("w");
    expect(await captionOf({ own: { caption: "$widget.ID" } })).toBe("$widget.ID");
  });

  test("hides the widget if it is visible=false", async () => {
    expect(await captionOf({ own: { visible: "FALSE" } })).toBe("");
  });
});

test("a container shows another page's body, whose buttons reach their own handlers", async () => {
  const inner = pageXml({
    widgets: { go: { type: "button" } },
    body: "in $parent.ID{{go}}",
    events: { go_onClick: 'event.returnSource("clicked");' },
  });
  const visitor = await visit(
    onePage(
      { body: '<div class="container" id="box" href="parts/inner"/>' },
      {},
      { ...PLAIN_WIDGETS, "parts/inner.xml": inner },
    ),
  );
  expect((await visitor.get()).html).toMatch(
    /<body[^>]*><span [^>]*containerDotname="main.box">in main<button name="box_go">/,
  );
  expect((await visitor.post("page=main&box_go=")).text).toBe("clicked");
});

test("a dialog can be named by a request once a script has loaded it", async () => {
  const visitor = await visit(
    onePage(
      { body: '$session.findOrCreateDialogURL("help", "resources/dialogs/help")' },
      {},
      { "resources/dialogs/help.xml": pageXml({ body: "Help" }) },
    ),
  );
  expect((await visitor.get("?next=help")).status).toBe(404);
  expect((await visitor.get()).text).toStartWith("/shop/?next=help");
  expect((await visitor.get("?next=help")).text).toBe("Help");
});

describe("a form", () => {
  const files = {
    ...PLAIN_WIDGETS,
    "application.xml": applicationXml({ pages: ["main", "done"], fields: { age: "", agrees: "true" } }),
    "main.xml": pageXml({
      widgets: {
        age: { type: "input", field: "age" },
        go: { type: "button" },
        back: { type: "button", validate: "false" },
      },
      events: {
        age_onValidate: [
          "typescript",
          'if (!(Number(event.sender.getValue()) >= 18)) event.sender.setErrorMessage("Too young" as string);',
        ],
        go_onClick: ["javascript", 'event.jumpToPage("done");'],
        back_onClick: ["javascript", 'event.jumpToPage("done");'],
      },
    }),
    "done.xml": pageXml({ body: "Done $session.age $session.agrees" }),
  };

  test("is held, with what was typed, until it is valid", async () => {
    const visitor = await visit(files);
    await visitor.get();
    expect((await visitor.post("page=main&AGE=7&main_go=")).text).toBe("[|7|Too young]");
    expect((await visitor.post("page=main&age=20&main_go=")).text).toBe("Done 20 true");
  });

  test("is not held for a button with validate=false", async () => {
    const visitor = await visit(files);
    await visitor.get();
    expect((await visitor.post("page=main&age=7&main_back=")).text).toBe("Done 7 true");
  });

  test("clears a checkbox that it shows but does not send", async () => {
    expect((await (await visit(files)).post("next=done&age=1&checkbox_agrees=checkbox:verify")).text).toBe(
      "Done 1 false",
    );
  });

  test("may be multipart, with files", async () => {
    const onAction = [
      "javascript",
      'const f = session.getUploadedFile("cv"); event.returnSource([f.filename, f.size, f.getString(), session.getFieldValue("age")].join())',
    ];
    const visitor = await visit(onePage({ events: { onAction } }, { fields: { age: "" } }));
    const form = new FormData();
    form.set("page", "main");
    form.set("age", "20");
    form.set("cv", new File(["héllo"], "../../cv.txt"));
    const sent = new Response(form);
    const headers = { "content-type": sent.headers.get("content-type") };
    const body = await sent.bytes();
    expect((await visitor.send("POST", "", { headers, body })).text).toBe("cv.txt,6,héllo,20");
    expect((await visitor.send("POST", "", { headers, body: body.subarray(0, 90) })).status).toBe(400);
  });
});

describe("translations", () => {
  const files = onePage(
    { body: "$session.a $session.b $session.c" },
    { defaultLanguage: "en" },
    {
      "resources/intl/intlres-en.properties": "session.a=en\nsession.b=en\nSESSION.C : en",
      "resources/intl/intlres-es.properties": Buffer.from(
        "# note\nsession.a=es\nsession.b=a\xf1\\\n  \\u006f",
        "latin1",
      ),
      "resources/intl/intlres-es-mx.properties": "\ufeffsession.a=méxico\r\n",
    },
  );
  test.each([
    ["es-MX,en;q=0.5", "méxico año en"],
    ["es-AR", "es año en"],
    ["fr, es;q=0.3, en;q=0.8", "en en en"],
    ["fr", "en en en"],
  ])("for Accept-Language %p give %p", async (header, text) => {
    expect((await (await visit(files)).get("", { "accept-language": header })).text).toBe(text);
  });
});

test.each([
  ["/shop", "/shop /shop/orders"],
  ["/~acme/shop", "/~acme/shop /~acme/shop/orders"],
  ["/la tienda", "/la%20tienda /la%20tienda/orders"],
  ["", "/ /orders"],
])("$application.URI is right at the mount %p", async (mountPath, text) => {
  expect((await get(onePage({ body: "$application.URI $application.URI/orders" }), "/main", { mountPath })).text).toBe(
    text,
  );
});

test("getInclude gives a URL below the mount that changes with the content", async () => {
  const urlFor = async (css) => {
    const { html } = await get(
      onePage({ body: '$session.getInclude("resources/css/a.css")' }, {}, { "resources/css/a.css": css }),
    );
    return /<link rel="stylesheet" href="\/shop([^"]*)"/.exec(html)[1];
  };
  expect(parseDigestPath(await urlFor("a{}")).names).toContain("resources/css/a.css");
  expect(await urlFor("a{}")).toBe(await urlFor("a{}"));
  expect(await urlFor("a{}")).not.toBe(await urlFor("b{}"));
});

describe("requires", () => {
  const requiring = (parts) =>
    get(onePage({ widgets: { w: { type: "t" } } }, {}, { "resources/widgets/t.xml": widgetXml("ok", parts) }));
  const spellings = (level) => [
    { more: `<requires>com-dynamide-lib,${level}</requires>` },
    { more: `<requires basename="com-dynamide-lib" interface="${level}"/>` },
    {
      more: `<requires><import><basename>com-dynamide-lib</basename><interface>${level}</interface></import></requires>`,
    },
    { requires: `com-dynamide-lib,${level},59+` },
  ];
  test.each(spellings(1))("%j loads where the interface is imported", async (parts) => {
    expect((await requiring(parts)).text).toBe("ok");
  });
  test.each(spellings(2))("%j refuses to load where it is not", async (parts) => {
    expect((await requiring(parts)).failure.detail).toMatch(
      /t\.xml:1: The widget type "t" requires com-dynamide-lib \(interface 2.* has com-dynamide-lib-100 \(interface 1\)/,
    );
  });
});

test("errorPageStatic stands in for the error page", async () => {
  const files = onePage({ body: "$nothing" }, { errorPageStatic: "sorry.html" }, { "sorry.html": "Sorry" });
  expect(await get(files)).toMatchObject({ status: 500, text: "Sorry" });
});

test("outputWidget leaves a failing widget to onWidgetError", async () => {
  const events = { application_onWidgetError: 'event.returnSource("broken");' };
  const files = onePage(
    { widgets: { w: { type: "t" } }, body: '$page.outputWidget("w") rest' },
    { events },
    { "resources/widgets/t.xml": widgetXml("$nothing") },
  );
  expect(await get(files)).toMatchObject({ status: 200, text: "broken rest" });
});

test("under --dev an edit shows on the next request, and the session goes on", async () => {
  const folder = tempTree(onePage({ body: "old $session.note" }, { fields: { note: "" } }));
  const visitor = await visit(new DirectoryVolume(folder), { dev: true });
  await visitor.get("?note=mine");
  writeTree(folder, {
    "main.xml": pageXml({
      body: "$page.title $session.note",
      events: { onLoad: ["javascript", 'event.sender.title = "new"'] },
    }),
  });
  expect((await visitor.get()).text).toBe("new mine");
});

test.each([
  ["UTF-16", Buffer.from("\ufeffsession.a=año\r\nsession.b=más", "utf16le")],
  [
    "UTF-8 and Latin-1 on different lines",
    Buffer.concat([Buffer.from("session.a=año\n"), Buffer.from("session.b=más", "latin1")]),
  ],
])("translations may be saved in %s", async (_, bytes) => {
  const files = { "resources/intl/intlres-es.properties": bytes };
  const visitor = await visit(onePage({ body: "$session.a $session.b" }, { defaultLanguage: "es" }, files));
  expect((await visitor.get()).text).toBe("año más");
});

test("a widget's field may be written with white space around it", async () => {
  const page = { widgets: { w: { type: "input", field: "\n  who\n" } } };
  const visitor = await visit(onePage(page, { fields: { who: "Ada" } }, PLAIN_WIDGETS));
  expect((await visitor.get()).html).toContain('<input name="who" value="Ada"/>');
});

test("a property that is a template knows its owner as $source", async () => {
  const caption = "<datatype>WebmacroDatatype</datatype><value>$source.ID</value>";
  const visitor = await visit(onePage({ widgets: { w: { type: "input", caption } } }, {}, PLAIN_WIDGETS));
  expect((await visitor.get()).text).toBe("[w||]");
});

test("getInclude takes a name relative to resources, and leaves any other that it does not find", async () => {
  const body = '$session.getInclude("css/a.css") $session.getInclude("images/gone.png")';
  const { html } = await (await visit(onePage({ body }, {}, { "resources/css/a.css": "a{}" }))).get();
  expect(html).toMatch(/<link rel="stylesheet" href="\/shop\/css\/a\.[0-9a-f]{32}\.css"\/> images\/gone\.png/);
});

test("the href of an htmlsrc may be relative to its page, if the search path has no such file", async () => {
  const files = {
    "application.xml": applicationXml({ pages: ["sub/main"] }),
    "sub/main.xml": '<page><htmlsrc href="main.html"/></page>',
    "sub/main.html": "<p>beside</p>",
  };
  expect((await (await visit(files)).get()).text).toBe("beside");
  expect((await (await visit({ ...files, "main.html": "<p>on the path</p>" })).get()).text).toBe("on the path");
});
