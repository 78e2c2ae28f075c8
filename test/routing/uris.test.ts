import { describe, expect, test } from "bun:test";
import { manifest, siteZip, webApps } from "../support/assemblies.ts";
import { loadSite } from "../support/site.ts";

const ZIPS = {
  "homes/acme/a1.zip": siteZip("shop-1", "acme 1"),
  "homes/acme/a2.zip": siteZip("shop-2", "acme 2", { "web-apps.xml": webApps(["/own", "site"]) }),
  "homes/joe/shop.zip": siteZip("shop-1", "joe"),
};
const SANDBOX = "<SANDBOX>true</SANDBOX>";
const HOMES = {
  ...ZIPS,
  "homes/acme/web-apps.xml": webApps(["/shop", "site", "shop"], ["/shop/old", "site", "shop-1"]),
  "homes/joe/web-apps.xml": webApps(["/shop", "site", "shop", "", SANDBOX]),
};

async function expectAnswers(files, overrides, expected, problems = []) {
  using site = await loadSite(files, overrides);
  expect(await site.answers(expected)).toEqual(expected);
  expect(site.problems()).toEqual(problems.map((pattern) => expect.stringMatching(pattern)));
}

describe("URIs", () => {
  test("go to the longest prefix of whole segments, ignoring case", () =>
    expectAnswers(
      HOMES,
      {},
      {
        "/shop/": "acme 2",
        "/SHOP/": "acme 2",
        "/shop/old/": "acme 1",
        "/shopping/": 404,
        "/shop?a=1": "to /shop/?a=1",
      },
    ));

  test("have a sandbox for each account, and no account prefix when self-hosted", () =>
    expectAnswers(
      HOMES,
      {},
      { "/~joe/shop/": "joe", "/~acme/shop/": "acme 2", "/joe/shop/": 404, "/~sue/shop/": 404 },
    ));

  test("are never unprefixed when hosted", () =>
    expectAnswers(HOMES, { hosted: true }, { "/shop/": 404, "/joe/shop/": "joe", "/~acme/shop/": "acme 2" }));

  const RIVALS = { ...HOMES, "homes/joe/web-apps.xml": webApps(["/Shop", "site", "shop"]) };

  test("go to neither of two homes that claim one", () =>
    expectAnswers(RIVALS, {}, { "/shop/": 404, "/~joe/shop/": "joe" }, [
      /joe\/web-apps.xml:2.*Conflict.*acme\/web-apps.xml:2/,
    ]));

  test("are settled by the global file, whose match beats a longer one in a home", () =>
    expectAnswers(
      { ...RIVALS, "homes/web-apps.xml": webApps(["/shop", "site", "shop", "joe"]) },
      {},
      { "/shop/": "joe", "/shop/old/": 404 },
    ));

  test("reach an entry for / only when nothing else matches", () =>
    expectAnswers(
      { ...HOMES, "homes/web-apps.xml": webApps(["/", "site", "shop", "joe"]) },
      {},
      { "/": "joe", "/shop/": "acme 2" },
    ));

  test("cannot be given another account's assembly by a home's file", () =>
    expectAnswers({ ...ZIPS, "homes/sue/web-apps.xml": webApps(["/x", "site", "shop", "acme"]) }, {}, { "/x/": 404 }, [
      /<HOME>acme<\/HOME> is ignored/,
      /cannot be served/,
    ]));

  test("with .. are refused, and the other entries stand", () =>
    expectAnswers(
      {
        ...ZIPS,
        "homes/joe/web-apps.xml": webApps(["/a/../b", "site", "shop"], ["/c", "../x", "shop"], ["/d", "site", "shop"]),
      },
      {},
      { "/b/": 404, "/c/": 404, "/d/": "joe" },
      [/:2.*is refused/, /:3.*is refused/],
    ));

  test("come from direct search and assemblies' own files only when asked", async () => {
    await expectAnswers(HOMES, {}, { "/joe/shop-1/apps/site/": 404, "/own/": 404 });
    const flags = { directSearch: true, assemblyMappings: true };
    await expectAnswers(HOMES, flags, { "/joe/shop-1/apps/site/": "joe", "/own/": "acme 2" });
  });

  test("with accents match in either Unicode spelling, as do application names", () =>
    expectAnswers(
      {
        "homes/joe/shop/assembly.xml": manifest("shop-1"),
        "homes/joe/shop/apps/cafe\u0301/resources/static/index.html": "joe",
        "homes/joe/web-apps.xml": webApps(["/cafe\u0301", "caf\u00e9", "shop"]),
      },
      {},
      { "/caf\u00e9/": "joe" },
    ));

  test("marked SECURE lead to https", () =>
    expectAnswers(
      { ...ZIPS, "homes/joe/web-apps.xml": webApps(["/pay", "site", "shop", "", "<SECURE>true</SECURE>"]) },
      {},
      { "/pay/?a": "to https://localhost/pay/?a", "https://localhost/pay/": "joe" },
    ));

  test.each([
    ['host="secure.test" port="8443"', "https://secure.test:8443", []],
    ['port="8443"', "https://localhost:8443", []],
    ['host="secure.test/x"', "https://localhost", [/<secure> is ignored/]],
  ])("marked SECURE follow <secure %s/> of the root's context.xml", (attributes, origin, problems) =>
    expectAnswers(
      {
        ...ZIPS,
        "homes/joe/web-apps.xml": webApps(["/pay", "site", "shop", "", "<SECURE>true</SECURE>"]),
        "conf/context.xml": `<context><conf><secure ${attributes}/></conf></context>`,
      },
      {},
      { "/pay/": `to ${origin}/pay/` },
      problems,
    ),
  );
});

describe("hosts", () => {
  const inRoot = Object.fromEntries(Object.entries(HOMES).map(([name, content]) => [`root/${name}`, content]));
  const pages = (...names) => Object.fromEntries(names.map((name) => [`${name}/index.html`, name]));

  test("are found by name, then wildcard, then port, then default, however the name is spelt", () =>
    expectAnswers(
      {
        ...pages("default", "exact", "wild", "port", "named-port", "idn", "six"),
        "resin.conf": `<caucho.com><http-server>
          <host id="" app-dir=default/> <host id="*.a.test" app-dir=wild/> <host id=":81" app-dir=port/>
          <host id="www.a.test" app-dir=exact><host-alias>b.test</host-alias></host>
          <host id="www.a.test:82" app-dir=named-port/> <host id="bücher.test" app-dir=idn/> <host id="[::1]" app-dir=six/>
        </http-server></caucho.com>`,
      },
      {},
      {
        "http://WWW.a.test.:8080/": "exact",
        "http://b.test/": "exact",
        "http://x.y.a.test/": "wild",
        "http://a.test/": "default",
        "http://c.test:81/": "port",
        "http://www.a.test:82/": "named-port",
        "http://xn--bcher-kva.test/": "idn",
        "http://[0:0::1]:8080/": "six",
      },
    ));

  test("that are all made by a regexp still have their root checked at once", () =>
    expectAnswers(
      {
        "root/assemblies/bad.zip": "",
        "resin.conf": '<resin><cluster resource-root="root"><host regexp="(.+).test" account="$1"/></cluster></resin>',
      },
      {},
      {},
      [/bad\.zip/],
    ));

  test("each have their own account, mode or global file over one root", () =>
    expectAnswers(
      {
        ...inRoot,
        "root/homes/qa.xml": webApps(["/shop", "site", "shop-1", "acme"]),
        "resin.conf": `<resin><cluster resource-root="root">
          <host id="joe.test" account="joe"/> <host id="apps.test" mode="hosted"/>
          <host id="qa.test" web-apps="root/homes/qa.xml"/> <host regexp="(\\w+)\\.sites\\.test" account="$1"/>
        </cluster></resin>`,
      },
      {},
      {
        "http://joe.test/shop/": "joe",
        "http://joe.test/~acme/shop/": 404,
        "http://apps.test/acme/shop/": "acme 2",
        "http://qa.test/shop/": "acme 1",
        "http://acme.sites.test/shop/": "acme 2",
        "http://sue.sites.test/shop/": 404,
        "http://other.test/shop/": 404,
      },
    ));
});
