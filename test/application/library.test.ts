import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { onePage, pageXml, probe, Visitor, visit } from "./support.ts";

/** The elements that match a selector, as a browser's parser reads them: attributes and `text`, decoded. */
function select(html, selector) {
  const found = [];
  new HTMLRewriter()
    .on(selector, {
      element(element) {
        const attributes = [...element.attributes].map(([name, value]) => [name, decoded(value)]);
        found.push({ tag: element.tagName, ...Object.fromEntries(attributes), text: "" });
      },
      text(chunk) {
        found.at(-1).text += chunk.text;
      },
    })
    .transform(html);
  return found.map((each) => ({ ...each, text: decoded(each.text) }));
}

function decoded(text) {
  const named = { lt: "<", gt: ">", amp: "&", quot: '"' };
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(lt|gt|amp|quot));/gi, (_, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : named[name],
  );
}

const widget = (type, properties = {}) => ({ type: `com.dynamide.${type}`, ...properties });
const template = (text) => `<datatype>WebmacroDatatype</datatype><value>${text}</value>`;
const items = (...each) =>
  `<value><enumeration>${each.map((item) => `<item>${item}</item>`).join("")}</enumeration></value>`;
const SIZES = items("<key>s</key><text>Small</text>", "<key>l</key><text>Large</text>");

const formOf = (widgets, fields = {}, events = {}) => visit(onePage({ widgets, events }, { fields }));
const rendered = async (...parts) => (await (await formOf(...parts)).get()).html;

describe.each(["edit", "textarea", "checkbox", "select", "picker"])("%s", (type) => {
  const control = "[name=v]";

  test("has a real label, which its field may supply", async () => {
    const html = await rendered({ w: widget(type, { field: "v" }) }, { v: { value: "", caption: "From the field" } });
    const [input] = select(html, control);
    expect(select(html, "label")).toMatchObject([{ for: input.id, text: "From the field" }]);
    expect(input).not.toHaveProperty("aria-invalid");
    expect(html).not.toMatch(/<table|<script/);
  });

  test("is described by its error and its hint", async () => {
    const events = { w_onValidate: 'session.setFieldError("v", "Wrong");' };
    const visitor = await formOf({ w: widget(type, { field: "v", hint: "Help" }) }, { v: "" }, events);
    const { html } = await visitor.post({ page: "main", v: "x" });
    const [input] = select(html, control);
    expect(input["aria-invalid"]).toBe("true");
    expect(input["aria-describedby"].split(" ").map((id) => select(html, `#${id}`)[0].text)).toEqual(["Wrong", "Help"]);
  });

  test("takes the properties that all inputs have", async () => {
    const properties = { field: "v", enabled: "FALSE", tabindex: "3", required: "true", attributes: 'lang="es"' };
    const html = await rendered({ w: widget(type, properties) }, { v: "" });
    expect(select(html, control)).toMatchObject([{ disabled: "", tabindex: "3", required: "", lang: "es" }]);
  });
});

test("an input with no field keeps what was typed", async () => {
  const visitor = await formOf({ w: widget("edit", { inputType: "email", textSize: "9", textWidth: "30" }) });
  await visitor.get();
  expect(select((await visitor.post({ page: "main", main_w: "a@b" })).html, "input")).toMatchObject([
    { type: "email", name: "main_w", value: "a@b", size: "9", maxlength: "30" },
  ]);
});

test("a password is not sent back unless echoPassword says so", async () => {
  const widgets = {
    a: widget("edit", { field: "v", isPassword: "true" }),
    b: widget("edit", { field: "v", inputType: "password" }),
    c: widget("edit", { field: "v", isPassword: "true", echoPassword: "true" }),
  };
  const inputs = select(await rendered(widgets, { v: "secret" }), "[type=password]");
  expect(inputs.map(({ value }) => value)).toEqual(["", "", "secret"]);
});

test("quotes and tags that an author wrote in a value or caption stay inside it", async () => {
  const text = '5" </textarea> nail';
  const widgets = {
    a: widget("edit", { field: "v" }),
    b: widget("hidden", { field: "v" }),
    c: widget("submit", { caption: text }),
    d: widget("textarea", { field: "v" }),
  };
  const html = await rendered(widgets, { v: text });
  expect([...select(html, "input").map(({ value }) => value), select(html, "textarea")[0].text]).toEqual(
    Array(4).fill(text),
  );
});

test("a checkbox is cleared by a form that leaves it out, unless it is disabled", async () => {
  const widgets = { a: widget("checkbox", { field: "a" }), b: widget("checkbox", { field: "b", enabled: "false" }) };
  const visitor = await formOf(widgets, { a: "on", b: "true" });
  const { html } = await visitor.get();
  expect(select(html, "[checked]")).toHaveLength(2);
  const sent = Object.fromEntries(select(html, "[type=hidden]").map(({ name, value }) => [name, value]));
  expect(select((await visitor.post({ page: "main", ...sent })).html, "[checked]")).toMatchObject([{ name: "b" }]);
});

test("a select shows strings and captions, and marks what was chosen", async () => {
  const widgets = {
    a: widget("select", { field: "a", items: SIZES.replace("<enumeration", '<enumeration defaultIndex="1"') }),
    b: widget("select", { field: "b", items: items("red", "green", "blue"), multiple: "true" }),
  };
  const visitor = await formOf(widgets, { a: "", b: "" });
  expect(select((await visitor.get()).html, "#a [selected]")).toMatchObject([{ value: "l", text: "Large" }]);
  const { html } = await visitor.post("page=main&a=s&b=green&b=blue");
  expect(select(html, "[selected]").map(({ value }) => value)).toEqual(["s", "green", "blue"]);
});

test("a radio group is a fieldset of labelled choices, with its error tied to it", async () => {
  const properties = { field: "v", caption: "Size", items: SIZES, selectedIndex: "1" };
  const events = { w_onValidate: 'session.setFieldError("v", "Sold out");' };
  const visitor = await formOf({ w: widget("radiogroup", properties) }, { v: "" }, events);
  expect(select((await visitor.get()).html, "[checked]")).toMatchObject([{ name: "v", value: "l" }]);
  const { html } = await visitor.post({ page: "main", v: "s" });
  expect(select(html, "[checked]")).toMatchObject([{ value: "s" }]);
  expect(select(html, "fieldset > legend")[0].text).toBe("Size");
  expect(select(html, "label").map((label) => label.for)).toEqual(select(html, "input").map(({ id }) => id));
  expect(select(html, `#${select(html, "fieldset")[0]["aria-describedby"]}`)[0].text).toBe("Sold out");
});

test("a submit button fires its onClick with its action, and a plain button has a script for the browser", async () => {
  const widgets = {
    go: widget("submit", { action: "save", validate: "false" }),
    plain: widget("button", { onClick: 'alert("hi")' }),
  };
  const visitor = await formOf(widgets, {}, { go_onClick: "event.returnSource(event.action);" });
  expect(select((await visitor.get()).html, "input")).toMatchObject([
    { type: "submit", name: "main_go", value: "Submit", formnovalidate: "" },
    { type: "button", onclick: 'alert("hi")' },
  ]);
  expect((await visitor.post({ page: "main", main_go: "Submit" })).text).toBe("save");
});

test("links lead to a URL, a page or an action, and breadcrumbs lead back", async () => {
  const crumbs = widget("breadcrumbs");
  const widgets = {
    url: widget("link", { URL: "https://example.com/?a=1", pageJump: "other", caption: "Out" }),
    jump: widget("link", { pageJump: "other" }),
    act: widget("link", { action: "save" }),
    path: widget("link", { path: "/elsewhere", pageJump: "start" }),
    off: widget("link", { URL: "/a", enabled: "false" }),
  };
  const main = { widgets, title: "Start", events: { onAction: "event.returnSource(event.action);" } };
  const other = pageXml({ widgets: { crumbs }, type: "pagetypes/com.dynamide.form" });
  const visitor = await visit(onePage(main, { pages: ["main", "other"] }, { "other.xml": other }));
  const [url, jump, act, path, off] = select((await visitor.get()).html, "a").map(({ href }) => href);
  const follow = (href) => visitor.get(href.slice("/shop".length));
  expect([url, path, off]).toEqual(["https://example.com/?a=1", "/elsewhere?next=start", undefined]);
  expect((await follow(act)).text).toBe("save");
  const { html } = await follow(jump);
  expect(select(html, "nav li")).toMatchObject([{ text: "Start" }, { text: "other", "aria-current": "page" }]);
  expect((await follow(select(html, "nav a")[0].href)).text).toContain("Out");
});

test("a linkstrip marks the page that is shown, or its targetID", async () => {
  const links = items("<key>main</key><text>Home</text>", "<key>docs</key><href>/docs</href><text>Docs</text>");
  const html = await rendered({
    a: widget("linkstrip", { links }),
    b: widget("linkstrip", { links, targetID: "docs" }),
  });
  expect(select(html, "[aria-current=page]")).toMatchObject([
    { text: "Home", href: expect.stringContaining("?next=main") },
    { text: "Docs", href: "/docs" },
  ]);
});

test("files come from the search path at digest URLs, and URLs pass through", async () => {
  const list = items("resources/js/a.js", "https://cdn.test/b.css?v=2", "/c.js", "resources/js/missing.js");
  const widgets = {
    standard: widget("stdincludes"),
    more: widget("includes", { items: list }),
    logo: widget("img", { src: "resources/images/a.svg", caption: "Logo", width: "40" }),
    none: widget("img"),
  };
  const files = { "resources/js/a.js": "", "resources/images/a.svg": "<svg/>" };
  const { html } = await (await visit(onePage({ widgets }, {}, files))).get();
  const digest = (name) => expect.stringMatching(`^/shop/\\w+/${name.replace(".", "\\.[0-9a-f]{32}\\.")}$`);
  expect(select(html, "link, script, img")).toMatchObject([
    { href: digest("widgets.css") },
    { src: digest("a.js") },
    { href: "https://cdn.test/b.css?v=2" },
    { tag: "script", src: "/c.js" },
    { src: digest("a.svg"), alt: "Logo", width: "40" },
  ]);
});

test("label, callout, webmacro and container show what they are given", async () => {
  const widgets = {
    a: widget("label", { caption: "<b>Caption</b>" }),
    b: widget("label", { caption: "Unused", field: "v" }),
    c: widget("callout", { field: "v", captionField: "title" }),
    d: widget("webmacro", { source: template("\\$v is $session.v") }),
    e: widget("container", { pageName: "part" }),
  };
  const part = pageXml({ widgets: { inner: widget("label", { caption: "inside" }) } });
  const visitor = await visit(onePage({ widgets }, { fields: { v: "7", title: "Count" } }, { "part.xml": part }));
  expect((await visitor.get()).text.split("\n")).toEqual(["Caption", "7", "Count 7", "$v is 7", "inside"]);
});

test("the benchmark's page has its controls, in order", async () => {
  const { html } = await (await probe("bench")).get();
  const names = select(html, "input, textarea").map(({ name }) => name);
  expect(names).toEqual(["name", "qty", "notes", "ok", "checkbox_ok", "form_go", "SESSIONID", "page"]);
});

describe("text from a request", () => {
  const SHOWN = {
    edit: ["value", "caption", "hint", "class", "inputType", "textSize", "captionWidth", "captionClass", "tabindex"],
    textarea: ["value", "rows", "columns"],
    checkbox: ["caption"],
    select: ["caption", "size"],
    radiogroup: ["caption", "hint"],
    picker: ["value", "buttonCaption"],
    submit: ["caption", "class", "accesskey"],
    button: ["caption"],
    hidden: ["value"],
    label: ["value", "class"],
    callout: ["value", "caption", "flavor"],
    link: ["caption", "URL", "target"],
    linkstrip: ["caption", "orientation"],
    breadcrumbs: ["caption"],
    img: ["alt", "width"],
    spacer: ["width"],
    webmacro: ["source"],
  };
  const widgets = Object.fromEntries(Object.keys(SHOWN).map((type) => [type, widget(type, { src: "/a.png" })]));
  const beforeOutput = `
    const text = event.getQueryParam("text");
    const page = event.sender;
    for (const [id, names] of Object.entries(${JSON.stringify(SHOWN)}))
      for (const name of names) page.getWidget(id).setProperty(name, text);
    for (const id of ["select", "radiogroup"]) page.getWidget(id).setProperty("items", [{ key: text, text }]);
    page.getWidget("linkstrip").setProperty("links", [{ key: "a", href: text, text }]);
    page.getWidget("edit").setErrorMessage(text);
    page.setProperty("title", text);`;
  const application = onePage({ widgets, events: { beforeOutput: ["javascript", beforeOutput] } });
  const shapeOf = (html) => select(html, "*").map((each) => Object.keys(each).join() + each.tag);

  const PIECES = ["<script>", "</textarea>", '"', "'", "&amp;", "&", "<", ">", "$session", "#if", "\\", "-->", "<a/>"];
  const texts = fc
    .array(fc.oneof(fc.constantFrom(...PIECES, " onclick=x ", "javascript:"), fc.string({ unit: "grapheme" })))
    .map((parts) => `${parts.join("")}!`);

  test("adds no element or attribute to any widget, and comes back as it was", async () => {
    const shared = (await visit(application)).application;
    const show = async (text) => (await new Visitor(shared).post({ text })).html;
    const plain = shapeOf(await show("plain"));
    const property = fc.asyncProperty(texts, async (text) => {
      const html = await show(text);
      expect(shapeOf(html)).toEqual(plain);
      const values = select(html, "#edit input, #hidden input, #submit input, option, [type=radio], .dm-picker input");
      const contents = select(html, "textarea, option, .dm-label, .dm-error, #link a, nav li, #webmacro, legend");
      expect([...values.map((each) => each.value), ...contents.map((each) => each.text)]).toEqual(Array(16).fill(text));
      for (const { href } of select(html, "a")) expect(href).not.toMatch(/^\s*javascript:/i);
    });
    await fc.assert(property, { seed: 4, numRuns: 150, examples: [["javascript:alert(1)"]] });
  });

  test("cannot make a picture, a click handler or a list of attributes into something else", async () => {
    const widgets = {
      picture: widget("img", { field: "v" }),
      button: widget("button", { onClick: template('alert("$session.v")') }),
      input: widget("edit", { attributes: template("$session.v") }),
    };
    const visitor = await visit(onePage({ widgets }, { fields: { v: "" } }, { "resources/js/a.js": "" }));
    for (const v of ["resources/js/a.js", "javascript:alert(1)", '");steal("', "onfocus=steal()"]) {
      const { html } = await visitor.post({ v });
      expect(select(html, "script, [onfocus], [src^=javascript]")).toEqual([]);
      const [, argument] = /^alert\("([^"]*)"\)$/.exec(select(html, "[onclick]")[0].onclick);
      expect(JSON.parse(`"${argument}"`)).toBe(v);
    }
  });
});
