import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Publication } from "../../src/application/offline/publication.ts";
import { SearchPath } from "../../src/assembly/search-path.ts";
import { INERT_DATABASES } from "../../src/data/inert-databases.ts";
import { publish } from "../../src/release/publish.ts";
import { applicationXml, mountOf, pageXml, servicesFor } from "../application/support.ts";
import { tempTree } from "../support/files.ts";

async function published(files) {
  const { spec, searchPath: withLibrary } = mountOf(files);
  const searchPath = new SearchPath(withLibrary.places.slice(0, 1));
  const settings = { ...servicesFor(), openDatabases: () => INERT_DATABASES };
  const publication = files["application.xml"] && (await Publication.open({ spec, searchPath }, "/shop", settings));
  const out = tempTree();
  const result = await publish({ searchPath, publication, servedAt: "/shop", out });
  const read = (name) => readFileSync(join(out, name), "utf8");
  const linksIn = (name) => [...read(name).matchAll(/(?:href="|src="|url\()([^"#)]+)/g)].map(([, link]) => link);
  const broken = result.files
    .filter((name) => name.endsWith(".html"))
    .flatMap((name) => linksIn(name).filter((link) => !existsSync(join(out, dirname(name), decodeURIComponent(link)))));
  return { ...result, read, linksIn, broken };
}

const params = (members) =>
  `<value>${Object.entries(members)
    .map(([name, text]) => `<${name}>${text}</${name}>`)
    .join("")}</value>`;

const site = (settings = {}) => ({
  "application.xml": applicationXml({ pages: ["home", "shop/item"], ...settings }),
  "home.xml": pageXml({
    body: `$session.getInclude("resources/css/a.css") $session.link("next=shop/item", "Item")
      <a href="$application.URI/shop/item/7#top">7</a> <a href="$application.URI/about">About</a>
      <a href="?next=shop/item&amp;colour=red">Red</a> <p style="background: url($session.getInclude("resources/images/é.png"))">é</p>`,
  }),
  "shop/item.xml": pageXml({
    body: 'Item [$session.servicePathInfoItem$session.colour] $session.link("next=home", "Home")',
  }),
  "resources/css/a.css": "a{}",
  "resources/images/é.png": "png",
  "resources/html/about.html": '<a href="/shop/">Home</a><link href="./css/a.css">',
  "resources/static/.secret": "",
});

test("pages, what they link to and the public files are written, with relative links that all work", async () => {
  const { files, problems, broken, read, linksIn } = await published(site());
  expect([problems, broken]).toEqual([[], []]);
  expect(files.map((name) => name.replace(/[0-9a-f]{10,}/, "#"))).toEqual([
    ...["about.html", "css/a.#.css", "css/a.css", "home.html", "images/é.#.png", "images/é.png", "index.html"],
    ...["shop/item-#.html", "shop/item.html", "shop/item/7.html"],
  ]);
  expect(linksIn("about.html")).toEqual(["index.html", "./css/a.css"]);
  expect(linksIn("shop/item/7.html")).toHaveLength(1);
  expect(read("shop/item/7.html")).toContain("Item [7]");
  expect(read(files[7])).toContain("Item [red]");
  expect(read("index.html")).toContain('href="shop/item/7.html#top"');
  expect(read("index.html")).toStartWith('<html><meta charset="utf-8">');
});

test("publishParams keep the application's path unless it is hidden, and name the extension", async () => {
  const kept = await published(
    site({ publishParams: params({ defaultExtension: ".htm", skipResourcesCopy: "false" }) }),
  );
  expect(kept.files).toContain("shop/home.htm");
  const hidden = await published(site({ publishParams: params({ hideApplicationPath: "true" }) }));
  expect(hidden.files).toContain("home.html");
});

test("URIPrefix and protocolHostPort make links absolute", async () => {
  const { linksIn } = await published(
    site({ publishParams: params({ URIPrefix: "/v2", protocolHostPort: "https://www.acme.test" }) }),
  );
  expect(linksIn("v2/shop/shop/item.html")).toEqual(["https://www.acme.test/v2/shop/home.html"]);
});

test("publishURLs stand in for the page list", async () => {
  const { files, read } = await published({
    "application.xml": applicationXml({
      pages: ["main"],
      publishParams: params({ publishPagesList: "false" }),
      publishURLs: "<value><enumeration><item>$session.applicationPath/help/faq</item></enumeration></value>",
      events: { application_beforePublish: 'session.setFieldValue("edition", "second");' },
    }),
    "main.xml": pageXml({ body: "$session.pathInfo $session.edition" }),
  });
  expect(files).toEqual(["shop/help/faq.html"]);
  expect(read(files[0])).toContain("/help/faq second");
});

test("a failing page is reported and left out, and actions and forms get warnings", async () => {
  const { files, problems } = await published({
    "application.xml": applicationXml({ pages: ["main", "bad"] }),
    "main.xml": pageXml({
      body: '$session.link("action=Close", "x")<form action="$application.URI"/><a href="?next=../../x">x</a>',
    }),
    "bad.xml": pageXml({ body: "$nothing" }),
  });
  expect(files).toEqual(["index.html", "main.html"]);
  expect(problems.filter(({ severity }) => severity === "error")).toMatchObject([
    { file: "shop.zip!/bad.xml", line: 3 },
  ]);
  expect(problems.map(({ message }) => message).join()).toMatch(/fires an action.*has a form.*leads to no file/);
});

test("application_onPublish can stop it", async () => {
  const stopped = published(site({ events: { application_onPublish: "event.inputObject.setAbort(true);" } }));
  await expect(stopped).rejects.toThrow("stopped the publishing");
});

test("a static site is copied, with .html added to links that left it out", async () => {
  const page = "<!DOCTYPE html>\r\n<A HREF='a.html'>&nbsp;é</A>";
  const { read, broken } = await published({
    "resources/static/index.html": '<a href="a">A</a><a href="/shop/dir/">Dir</a>',
    "resources/static/a.html": page,
    "resources/static/dir/index.html": "",
  });
  expect([read("a.html"), broken]).toEqual([page, []]);
  expect(read("index.html")).toBe('<a href="a.html">A</a><a href="dir/index.html">Dir</a>');
});
