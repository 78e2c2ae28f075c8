import { describe, expect, test } from "bun:test";
import { probe } from "./support.ts";

const START = "application_onImport application_onStart";
const QUERY = "application_queryNextPage";
const action = (name, value) => `application_onAction (action=${name} name=${value})`;
const load = (id) => `${id}_onImport ${id}Edit_onLoad probe_traced_onLoad ${id}Traced_onLoad ${id}_onLoad`;
const output = (id) => `${id}_onOutput ${id}_beforeOutput ${id}_afterOutput`;
const validate = (id) => `${id}Edit_onValidate ${id}_onValidate`;
const firstPage = (name) => `${action(name, "init")} ${QUERY} probe_traced_onImport ${load("a")} ${output("a")}`;

/** A visitor whose `trace` gives the events that a request fired. */
async function traced({ hasStarted = true } = {}) {
  const visitor = await probe("events");
  if (hasStarted) await visitor.get();
  const trace = async (send) => {
    visitor.logged.length = 0;
    const response = await send(visitor);
    return { ...response, events: visitor.logged.map((line) => line.replace(/^.*@@EV /, "")).join(" ") };
  };
  return { visitor, trace };
}

const pageOf = ({ html }) => /<body id="(\w+)"/.exec(html)?.[1];

// As recorded from the Java implementation, but for onValidate and onClick, which it never fired.
describe("events fire in the recorded order", () => {
  const cases = [
    ["a repeated request", (v) => v.get(), "a", `a_onLeave ${action("", "init")} ${QUERY} ${output("a")}`],
    [
      "a form without a button",
      (v) => v.post("page=a&name=x"),
      "a",
      `${action("", "x")} ${validate("a")} a_onAction ${QUERY} ${output("a")}`,
    ],
    [
      "a button with an action",
      (v) => v.post("page=a&name=x&a_aGo=Go"),
      "a",
      `${action("go", "x")} ${validate("a")} aGo_onClick a_onAction ${QUERY} ${output("a")}`,
    ],
    [
      "a button without one",
      (v) => v.post("page=a&name=x&action=y&a_aPlain=Go"),
      "a",
      `${action("", "x")} ${validate("a")} aPlain_onClick a_onAction ${QUERY} ${output("a")}`,
    ],
    [
      "an action named like a button",
      (v) => v.post("page=a&name=x&action=a_aGo"),
      "a",
      `${action("a_aGo", "x")} ${validate("a")} a_onAction ${QUERY} ${output("a")}`,
    ],
    [
      "a jump by the application",
      (v) => v.post("page=a&action=appjump"),
      "b",
      `${action("appjump", "init")} ${QUERY} ${load("b")} ${output("b")}`,
    ],
    [
      "a redirect",
      (v) => v.post("page=a&action=redir"),
      undefined,
      `${action("redir", "init")} ${validate("a")} a_onAction`,
    ],
    [
      "returned source",
      (v) => v.post("page=a&action=src"),
      undefined,
      `${action("src", "init")} ${validate("a")} a_onAction`,
    ],
    [
      "a field in error",
      (v) => v.post("page=a&name=bad&next=b"),
      "a",
      `${action("", "bad")} ${validate("a")} a_onAction ${output("a")}`,
    ],
    [
      "another page's form",
      (v) => v.post("page=b"),
      "b",
      `a_onLeave ${load("b")} ${action("", "init")} ${validate("b")} b_onAction ${QUERY} ${output("b")}`,
    ],
    [
      "a link to another page",
      (v) => v.get("?next=b"),
      "b",
      `a_onLeave ${action("", "init")} ${QUERY} ${load("b")} ${output("b")}`,
    ],
    [
      "reloadPage",
      (v) => v.get("?next=a&reloadPage=true"),
      "a",
      `a_onLeave ${action("", "init")} ${QUERY} ${load("a")} ${output("a")}`,
    ],
    ["Restart", (v) => v.get("?action=Restart"), "a", `application_onClose ${START} ${firstPage("Restart")}`],
    ["Close", (v) => v.get("?action=Close"), undefined, "application_onClose"],
  ];
  test.each(cases)("for %s", async (_, send, page, events) => {
    const response = await (await traced()).trace(send);
    expect([response.failure, pageOf(response), response.events]).toEqual([undefined, page, events]);
  });

  test.each([
    ["", `${START} ${firstPage("")}`],
    ["?SESSIONID=madeup", `${START} ${firstPage("")}`],
    ["/a", `${START} probe_traced_onImport ${load("a")} ${action("", "init")} a_onAction ${QUERY} ${output("a")}`],
  ])("for a first request to %p", async (url, events) => {
    const response = await (await traced({ hasStarted: false })).trace((visitor) => visitor.get(url));
    expect(response.events).toBe(events);
    expect(response.html).not.toContain("madeup");
  });

  test.each([
    ["GET", "/rest", "LIST"],
    ["GET", "/rest/7", "GET /7"],
    ["POST", "/rest", "POST"],
    ["PUT", "/rest/7", "PUT /7"],
    ["DELETE", "/rest/7", "DELETE /7"],
  ])("for %s %s", async (method, url, text) => {
    const response = await (await traced()).trace((visitor) => visitor.send(method, url));
    expect([response.text, response.events]).toEqual([text, `a_onLeave ${action("", "init")} ${text.split(" ")[0]}`]);
  });
});

test("autoIncrementNextPage walks the list and stays on the last page", async () => {
  const visitor = await probe("auto");
  const responses = [await visitor.get(), await visitor.post("page=a"), await visitor.post("page=b")];
  expect(responses.map(pageOf)).toEqual(["a", "b", "b"]);
});

describe("failures", () => {
  const pages = [
    "notype",
    "nowidget",
    "throwsload",
    "throwsbefore",
    "syntax",
    "undefvar",
    "badxhtml",
    "widgettpl",
    "nofile",
  ];
  test.each(pages)("the page %s gives a 500 with an id, and its file and line go only to the log", async (page) => {
    const { status, html, failure } = await (await probe("errors")).get(`?next=${page}`);
    expect(status).toBe(500);
    expect(html).toContain(failure.id);
    expect(html).not.toContain(".xml");
    expect(failure.detail).toMatch(/\.xml:\d+/);
  });

  test.each(pages)("onError answers for the page %s, and the status stays 500", async (page) => {
    expect(await (await probe("onerror")).get(`?next=${page}`)).toMatchObject({
      status: 500,
      text: "handled by onError",
    });
  });

  test("an unknown page is a 404, and the session goes on after an error", async () => {
    const visitor = await probe("errors");
    const statuses = [
      await visitor.get(),
      await visitor.get("?next=nothing"),
      await visitor.get("?action=boom"),
      await visitor.get(),
    ];
    expect(statuses.map(({ status }) => status)).toEqual([200, 404, 500, 200]);
  });

  test("under --dev the page shows the cause", async () => {
    expect((await (await probe("errors", { dev: true })).get("?next=undefvar")).html).toMatch(/undefvar\.xml:\d+/);
  });
});

test.each(["edit", "textarea", "label", "hidden", "macro", "errmsg"])(
  "a request's text stays text on the page %s",
  async (page) => {
    const { html } = await (await probe("escape")).get(`?next=${page}&v=${encodeURIComponent('"><script>x</script>')}`);
    expect(html).toContain("&gt;&lt;script&gt;x&lt;/script&gt;");
    expect(html).not.toContain("<script>x");
  },
);
