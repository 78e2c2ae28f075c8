import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { loadConfiguration } from "../../src/config/load.ts";
import { applyRules } from "../../src/routing/rewrite.ts";
import { UrlPatternTable } from "../../src/routing/url-patterns.ts";
import { tempTree } from "../support/files.ts";

function outcomeOf(rules, subject, { headers = {}, ...context } = {}) {
  const folder = tempTree({ "resin.xml": `<resin><host id="" resource-root="r">${rules}</host></resin>` });
  const { hosts, problems } = loadConfiguration({ file: join(folder, "resin.xml") });
  expect(problems).toEqual([]);
  return applyRules(hosts[0].rules, subject, {
    method: "GET",
    query: "",
    isSecure: false,
    clientAddress: "192.0.2.1",
    header: (name) => headers[name.toLowerCase()],
    fileExists: (path) => path === "/real.css",
    ...context,
  });
}

describe("rules", () => {
  test("the first that matches decides, and a Dispatch with no target only stops the others", () => {
    const rules = '<Dispatch regexp="^/a/open"/><Forbidden regexp="^/a"/><Gone/>';
    expect(["/a/open", "/a/x", "/A/x", "/b"].map((path) => outcomeOf(rules, path).status)).toEqual([
      undefined,
      403,
      403,
      410,
    ]);
  });

  test.each([
    ['<Dispatch regexp="^" target="/index.php"/>', "/a/b", "/index.php/a/b", "q=1"],
    ['<Dispatch regexp="-" target="_"/>', "/a-b-c", "/a_b-c", "q=1"],
    ['<Forward regexp="-" target="_"/>', "/a-b-c", "/a_b_c", "q=1"],
    ['<Forward regexp=".*" target="/one"/>', "/a", "/one", "q=1"],
    ['<Forward regexp="^/item/(.*)" target="/show?id=$1"/>', "/item/a&admin=1", "/show", "id=a%26admin%3D1&q=1"],
    ['<Forward regexp="^/f/(.*)" target="/a%20b/$1"/>', "/f/50%25?x", "/a b/50%25?x", "q=1"],
  ])("%s serves %s as %s", (rules, subject, path, query) =>
    expect(outcomeOf(rules, subject, { query: "q=1" })).toMatchObject({ kind: "serve", path, query }),
  );

  test("a target that the request makes climb is refused", () => {
    expect(outcomeOf('<Forward regexp="^/get-(.*)" target="/files/$1"/>', "/get-../secret").status).toBe(400);
  });

  test.each([
    ["^/old", "/new", "/old/a b", "/shop/new/a%20b?q=1"],
    ["^/old.*", "/new?own", "/old", "/shop/new?own"],
    ["^/old.*", "/new#top", "/old", "/shop/new?q=1#top"],
    ["^/(.*)", "https://new.test/$1", "/a\r\nb", "https://new.test/a%0D%0Ab?q=1"],
    ["^/go", "https://new.test", "/go.evil.test", "https://new.test/.evil.test?q=1"],
    ["^/go(.*)", "https://new.test$1", "/go@evil.test", "https://new.test/@evil.test?q=1"],
    ["^http://([^/]*)", "https://$1", "http://a.test/x", "https://a.test/x?q=1"],
    ["^http:", "https:", "http://a.test/x", "https://a.test/x?q=1"],
  ])("a redirect from %s to %s sends %p to %s", (regexp, target, subject, location) => {
    const context = { query: "q=1", contextPath: subject.startsWith("/") ? "/shop" : undefined };
    expect(outcomeOf(`<Redirect regexp="${regexp}" target="${target}"/>`, subject, context)).toMatchObject({
      status: 302,
      location,
    });
  });

  test("a redirect to a path never leads to another site", () => {
    expect(outcomeOf('<Redirect regexp="^/go(.*)" target="/$1"/>', "/go/evil.test").location).toBe("/evil.test");
  });

  test("SetHeader applies wherever it stands, and inside a rule only when that fires", () => {
    const rules = `<Forbidden regexp="^/no"><SetHeader name="A" value="1"/></Forbidden><SetHeader name="B" value="2"/>`;
    expect(outcomeOf(rules, "/no").headers.join(" ")).toBe("A,1 B,2");
    expect(outcomeOf(rules, "/yes").headers.join(" ")).toBe("B,2");
  });

  test("a proxy is asked for the whole path, encoded, or for its target", () => {
    const context = { contextPath: "/shop", query: "q=1" };
    expect(outcomeOf('<HttpProxy address="b.test:81"/>', "/a?b", context)).toMatchObject({
      backends: ["http://b.test:81"],
      target: "/shop/a%3Fb?q=1",
    });
    expect(outcomeOf('<HttpProxy regexp="^/api" target="/v2" address="b.test"/>', "/api/x", context).target).toBe(
      "/v2/x?q=1",
    );
  });

  test.each([
    ['<IfHeader name="X-A" regexp="^b"/>', { headers: { "x-a": "bc" } }, { headers: { "x-a": "cb" } }],
    ['<IfCookie name="a"/>', { headers: { cookie: "z=1; a=" } }, { headers: { cookie: "z=a" } }],
    ['<IfQueryParam name="a" regexp="2"/>', { query: "a=1&a=%32" }, { query: "b=2" }],
    ['<IfMethod value="POST"/>', { method: "POST" }, {}],
    ['<IfSecure value="false"/>', {}, { isSecure: true }],
    ['<IfNetwork value="10.0.0.0/8"/>', { clientAddress: "::ffff:10.0.0.1" }, {}],
    ["<Not><IfFileExists/></Not>", {}, { fileExists: () => true }],
    ["<And><And/><IfSecure/></And>", { isSecure: true }, {}],
    ["<Or><Or/><IfSecure/></Or>", { isSecure: true }, {}],
  ])("the condition %s holds only when it should", (condition, holding, failing) => {
    const kinds = [holding, failing].map(
      (context) => outcomeOf(`<Forbidden>${condition}</Forbidden>`, "/", context).kind,
    );
    expect(kinds).toEqual(["refuse", "continue"]);
  });
});

describe("URL patterns", () => {
  const table = new UrlPatternTable(
    ["/", "*.gz", "*.tar.gz", "/p/*", "/p/q/*", "/p/q/exact", ""].map((pattern) => ({ pattern })),
  );
  test.each([
    ["/p/q/exact", "/p/q/exact", ""],
    ["/p/q/exact/more", "/p/q/*", "/exact/more"],
    ["/p", "/p/*", ""],
    ["/p/a.gz", "/p/*", "/a.gz"],
    ["/pq", "/", ""],
    ["/a.tar.gz", "*.tar.gz", ""],
    ["/a.gz/more", "*.gz", "/more"],
    ["/", "", ""],
  ])("%s goes to %p", (path, pattern, pathInfo) =>
    expect(table.match(path)).toMatchObject({ entry: { pattern }, pathInfo }),
  );
});
