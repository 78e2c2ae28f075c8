import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { tempTree } from "../support/files.ts";
import { onePage, pageXml, visit } from "./support.ts";

const running = (code, files = {}, options = {}) =>
  visit(onePage({}, { events: { application_onAction: code } }, files), options);

describe("a request from another site", () => {
  const files = onePage(
    { body: "$session.note", events: { onAction: 'session.setFieldValue("note", "acted");' } },
    { fields: { note: "empty" } },
  );
  const foreign = [
    { "sec-fetch-site": "cross-site" },
    { "sec-fetch-site": "same-site" },
    { origin: "http://other.test" },
    { origin: "null" },
    { referer: "http://shop.test.other.test/" },
    { "upgrade-insecure-requests": "1" },
  ];

  test.each(foreign)("with %j sees pages, but neither posts, acts, closes nor sets a field", async (headers) => {
    const visitor = await visit(files);
    await visitor.get("?note=mine");
    expect((await visitor.post("note=theirs", { headers })).status).toBe(403);
    for (const url of ["?note=theirs", "?page=main&action=go", "/main", "?action=Close", "?action=Restart"]) {
      expect(await visitor.get(url, headers)).toMatchObject({ status: 200, text: "mine" });
    }
  });

  test.each([{ "sec-fetch-site": "same-origin" }, { origin: "https://shop.test" }, {}])(
    "is not one with %j",
    async (headers) => {
      expect((await (await visit(files)).post("page=main", { headers })).text).toBe("acted");
    },
  );
});

test("a request sets neither a protected field nor one that does not exist", async () => {
  const fields = { price: { value: "10", protected: "true" } };
  const visitor = await visit(onePage({ body: "$session.price $session.getFieldNames()" }, { fields }));
  expect((await visitor.post("price=1&admin=true")).text).toBe("10 [PRICE]");
});

test("a value over the field-size limit is refused by the limit's name, and the field keeps its own", async () => {
  const visitor = await visit(onePage({ body: "$session.note" }, { fields: { note: "" } }), {
    limits: { fieldSize: 4 },
  });
  await visitor.post("note=four");
  expect(await visitor.post("note=seven")).toMatchObject({
    status: 413,
    failure: { detail: expect.stringContaining("field-size") },
  });
  expect((await visitor.get()).text).toBe("four");
});

test.each(["hidden", "../main", "resources/widgets/x", "application", "/hidden"])(
  "a request cannot name the page %s",
  async (id) => {
    const visitor = await visit(onePage({}, {}, { "hidden.xml": pageXml({ body: "secret" }) }));
    expect((await visitor.get(`?next=${id}`)).status).toBe(404);
    expect((await visitor.get(`?page=${id}`)).status).toBe(404);
  },
);

describe("a request's text", () => {
  test("is not template code", async () => {
    const visitor = await visit(onePage({ body: '$session.expand("($session.v)") $page.expand($session.v)' }));
    expect((await visitor.get("?v=$session.account")).text).toBe("($session.account) $session.account");
  });

  test("is not a placeholder", async () => {
    const visitor = await visit(onePage({ body: "$session.v" }));
    expect((await visitor.post({ v: '<span class="widget" id="x"/>' })).status).toBe(200);
  });

  test.each([
    ["beanshell", 'event.returnSource("<p>" + event.getQueryParam("v").trim() + "</p>");'],
    ["javascript", "event.returnSource(html`<p>${event.getQueryParam('v').trim()}</p>`);"],
  ])("is escaped in source that %s returns", async (...handler) => {
    expect((await (await running(handler)).get("?v=<i>")).html).toBe("<p>&lt;i&gt;</p>");
  });

  test("is sent as it is in JSON", async () => {
    const visitor = await running([
      "javascript",
      'event.returnSource(JSON.stringify({ v: event.getQueryParam("v") }), "application/json")',
    ]);
    const { html, headers } = await visitor.get("?v=<i>");
    expect([html, headers.get("content-type")]).toEqual(['{"v":"<i>"}', "application/json"]);
  });

  test("cannot become a script link", async () => {
    const visitor = await visit(onePage({ body: '$session.linkHref($session.v, "a")<a href="$session.v">b</a>' }));
    expect((await visitor.get("?v=javascript:alert(1)")).html).not.toMatch(/href="javascript:/);
  });

  test("cannot add a parameter to a link", async () => {
    const visitor = await visit(onePage({ body: '$session.link("q=$session.v", "a")' }, { poolable: "true" }));
    expect((await visitor.post({ v: 'x&action=Close"' })).html).toContain('href="/shop?q=x%26action=Close%22"');
  });

  test("cannot add a header, or move a redirect to another host or scheme", async () => {
    const visitor = await running(`v = event.getQueryParam("v"); event.response.setHeader("X-Note", v);
      event.sendRedirect(event.action.equals("whole") ? v : "/" + v);`);
    const { headers } = await visitor.post({ v: "/other.test/\r\nSet-Cookie: a=b" });
    expect(headers.get("location")).toBe("/other.test/%0D%0ASet-Cookie:%20a=b");
    expect(headers.get("x-note")).toBe("/other.test/%0D%0ASet-Cookie: a=b");
    expect((await visitor.post({ v: "javascript:alert(1)", action: "whole" })).status).toBe(500);
  });

  test("cannot make getInclude publish a private file", async () => {
    const visitor = await visit(onePage({ body: "$session.getInclude($session.v)" }));
    expect((await visitor.get("?v=application.xml")).text).toBe("application.xml");
  });
});

test("a script neither reads nor sets the session's cookie", async () => {
  const visitor = await running(`event.returnSource("" + event.request.getHeader("Cookie"));
    if (event.action.equals("set")) event.response.setCookie("copal-1", "x");`);
  await visitor.get();
  expect((await visitor.get("", { cookie: `a=1; ${visitor.cookie}` })).text).toBe("a=1");
  expect((await visitor.get("?action=set")).status).toBe(500);
});

test("an endless loop is a 500 that names the limit, and the session's fields survive it", async () => {
  const files = onePage(
    { body: "$session.note" },
    { fields: { note: "" }, events: { application_onAction: 'while (event.action.equals("spin")) {}' } },
  );
  const services = { limits: { scriptTime: 300 } };
  const visitor = await visit(files, services);
  await visitor.get("?note=mine");
  expect((await visitor.get("?action=spin")).failure.detail).toContain("script-time");
  expect((await visitor.get()).text).toBe("mine");
});

test("the resource manager shows the account's own settings and mappings, and no secrets", async () => {
  const context =
    '<context><shop currency="EUR" password="p" feed="https://u:p@x.test/"/><databases><main uri="jdbc:x"/></databases></context>';
  const spec = {
    contextFile: join(tempTree({ "context.xml": context }), "context.xml"),
    mappings: [{ uri: "/shop", application: "shop", basename: "com-acme-shop", interface: "1", build: "" }],
  };
  const visitor = await running(
    'event.returnSource("" + session.getResourceManager().find(event.getQueryParam("p")));',
    {},
    { spec },
  );
  const found = async (path) => (await visitor.get(`?p=${path}`)).text;
  expect(await found("/homes/acme/Shop/currency")).toBe("EUR");
  expect(await found("/homes/acme/web-apps")).toBe("web-apps");
  for (const path of [
    "/homes/acme/shop/password",
    "/homes/acme/shop/feed",
    "/homes/acme/databases",
    "/homes/other",
    "/conf",
  ]) {
    expect(await found(path)).toBe("null");
  }
});

test("what a script has escaped is not escaped again, and still cannot be a script's link", async () => {
  const escaped = "$session.StringTools.escapeForJavascript($session.q)";
  const visitor = await visit(onePage({ body: `<a href="${escaped}" title="${escaped}">${escaped}</a>` }));
  const text = "javascript:a&lt;b&amp;&quot;";
  expect((await visitor.get(`?q=${encodeURIComponent('javascript:a<b&"')}`)).html).toMatch(
    new RegExp(`<a href="#unsafe-text[^"]*" title="${text}">${text}</a>`),
  );
});
