import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { assemblyZip, manifest, webApps } from "../support/assemblies.ts";
import { zipOf } from "../support/files.ts";
import { loadSite } from "../support/site.ts";

const library = (identity, options = {}, text = identity) =>
  assemblyZip(identity, { "resources/css/a.css": text }, options);

/** A home whose site at `/ACCOUNT-site` has these `<imports>`. */
function home(account, imports, files = {}) {
  const xml = `<assembly><basename>site</basename><build>1</build><imports>${imports}</imports></assembly>`;
  return {
    [`homes/${account}/site.zip`]: zipOf({ "assembly.xml": xml, "apps/site/resources/static/x": "", ...files }),
    [`homes/${account}/web-apps.xml`]: webApps([`/${account}-site`, "site", "site"]),
  };
}

const BUILDS = {
  "assemblies/a.zip": library("lib-2"),
  "assemblies/b.zip": library("lib-9"),
  "assemblies/c.zip": library("lib-10"),
  "assemblies/d.zip": library("lib-11", { interface: 2 }),
};

const importsProperty = (item) =>
  `<application><properties><property name="imports"><value><enumeration>${item}</enumeration></value></property></properties></application>`;

describe("an import", () => {
  test.each([
    ["<import>lib,1,9</import>", "lib-9"],
    ["<import>lib,1,9+</import>", "lib-10"],
    ["<import>lib,1,10+</import>", "lib-10"],
    ["<import>lib</import>", "lib-11"],
    ["\n  lib, 1, 1-9\n", "lib-9"],
    ['<import basename="lib" interface="1" build="2"/>', "lib-2"],
    ["<import><basename> lib </basename><interface>1</interface><build>*</build></import>", "lib-10"],
    [
      "<import><basename>lib</basename><build><version>1</version><version>*</version><version>9</version></build></import>",
      "lib-9",
    ],
    [
      "<import><basename>lib</basename><interfaces><interface>3</interface><interface>1</interface><interface>2</interface></interfaces></import>",
      "lib-10",
    ],
  ])("written as %j gives %s", async (imports, expected) => {
    using site = await loadSite({ ...BUILDS, ...home("acme", imports) });
    expect([await site.get("/acme-site/css/a.css"), site.problems()]).toEqual([expected, []]);
  });

  test("takes the account's copy on a tie, and a higher shared build otherwise", async () => {
    using site = await loadSite({
      ...BUILDS,
      ...home("acme", "lib,1"),
      ...home("joe", "lib,1"),
      "homes/acme/assemblies/lib.zip": library("lib-10", {}, "acme's"),
      "homes/joe/lib.zip": library("lib-9", {}, "joe's"),
    });
    const expected = { "/acme-site/css/a.css": "acme's", "/joe-site/css/a.css": "lib-10" };
    expect(await site.answers(expected)).toEqual(expected);
  });

  test("never reaches another's home, unless the account is dynamide", async () => {
    using site = await loadSite({
      "homes/joe/lib.zip": library("lib-1"),
      ...home("acme", "lib"),
      ...home("dynamide", "lib"),
    });
    const expected = { "/acme-site/css/a.css": 404, "/acme-site/x": "", "/dynamide-site/css/a.css": "lib-1" };
    expect(await site.answers(expected)).toEqual(expected);
    expect(site.problems()).toEqual([
      expect.stringMatching(/acme.*Cannot resolve lib .*not in assemblies\/ or homes\/acme/),
    ]);
  });

  test("is not transitive, and says so", async () => {
    using site = await loadSite({
      ...BUILDS,
      "assemblies/middle.zip": assemblyZip("middle-1", {}, { imports: ["lib"] }),
      ...home("acme", "middle"),
    });
    expect(await site.get("/acme-site/css/a.css")).toBe(404);
    expect(site.problems()).toEqual([expect.stringContaining("Imports are not transitive")]);
  });

  test.each([
    ["lib,1,2", "lib-2", 0],
    ["lib,1,3", "lib-10", 1],
  ])(
    "of the application, %s, goes before the assembly's, which stands in if need be",
    async (own, expected, errors) => {
      const files = { "apps/site/application.xml": importsProperty(`<item>${own}</item>`) };
      using site = await loadSite({ ...BUILDS, ...home("acme", "lib,1", files) });
      expect([await site.get("/acme-site/css/a.css"), site.problems().length]).toEqual([expected, errors]);
    },
  );

  test("does not search the apps/ of the imported assembly", async () => {
    const lib = assemblyZip("lib-1", { "apps/site/resources/css/a.css": "private" });
    using site = await loadSite({ "assemblies/lib.zip": lib, ...home("acme", "lib") });
    expect(await site.get("/acme-site/css/a.css")).toBe(404);
  });
});

describe("a monitor", () => {
  test.each([
    ["<allow>acme</allow><deny>*</deny>", "lib-1", 404],
    ["<deny>acme</deny><allow>*</allow>", 404, "lib-1"],
    ["<allow>acme</allow>", "lib-1", 404],
    ["com.dynamide.AssemblyMonitor", "lib-1", "lib-1"],
    ["com.acme.LicenceMonitor", 404, 404],
    ["<permit>acme</permit>", 404, 404],
  ])("of %s gives acme %s and joe %s", async (monitor, ...expected) => {
    const lib = library("lib-1", { extra: `<monitor>${monitor}</monitor>` });
    using site = await loadSite({ "assemblies/lib.zip": lib, ...home("acme", "lib"), ...home("joe", "lib") });
    expect([await site.get("/acme-site/css/a.css"), await site.get("/joe-site/css/a.css")]).toEqual(expected);
    expect(site.log.length).toBe(monitor.endsWith(".AssemblyMonitor") ? 2 : 0);
  });
});

describe("an assembly", () => {
  test("may be a folder, or a zip with one wrapping folder, under any file name", async () => {
    using site = await loadSite({
      "assemblies/x/assembly.xml": manifest("one-1"),
      "assemblies/x/resources/css/one.css": "one",
      "assemblies/Y.ZIP": zipOf({
        "two/assembly.xml": manifest("two-1"),
        "two/resources/css/two.css": "two",
        "__MACOSX/two/._assembly.xml": "",
      }),
      ...home("acme", "one;two"),
    });
    const expected = { "/acme-site/css/one.css": "one", "/acme-site/css/two.css": "two" };
    expect([await site.answers(expected), site.problems()]).toEqual([expected, []]);
  });

  test.each([
    ["not a zip", "text", /bad\.zip/],
    ["no manifest", zipOf({ "a.txt": "" }), /no assembly\.xml/],
    ["a cut manifest", zipOf({ "assembly.xml": "<assembly>\n<basename>x" }), /assembly\.xml:\d/],
    [
      "a build that is no number",
      zipOf({ "assembly.xml": manifest("x-1").replace(">1</b", ">1a</b") }),
      /whole number/,
    ],
    ["a name that climbs out", zipOf({ "assembly.xml": manifest("../x-1") }), /cannot be a basename/],
  ])("with %s is reported and skipped, and the rest is served", async (_, bytes, message) => {
    using site = await loadSite({ ...BUILDS, "assemblies/bad.zip": bytes, ...home("acme", "lib,1") });
    expect([await site.get("/acme-site/css/a.css"), site.problems()]).toEqual([
      "lib-10",
      [expect.stringMatching(message)],
    ]);
  });
});

test("the search path finds the file that a plain model does", async () => {
  const name = fc.constantFrom("p", "q", "r");
  const installed = fc.record({
    name,
    build: fc.nat(12),
    owner: fc.constantFrom("", "acme", "joe"),
    has: fc.boolean(),
  });
  const shelves = fc.uniqueArray(installed, { selector: (it) => `${it.owner} ${it.name} ${it.build}`, maxLength: 12 });
  const imports = fc.uniqueArray(fc.record({ name, lowest: fc.nat(6), more: fc.nat(12) }), {
    selector: (it) => it.name,
  });
  const own = fc.constantFrom([], [], [], [""], ["apps/site/"], ["", "apps/site/"]);
  const label = ({ owner, name, build }) => `${owner}/${name}-${build}`;

  const property = fc.asyncProperty(shelves, imports, own, async (all, wanted, prefixes) => {
    const zips = all.map((it) => [
      `${it.owner ? `homes/${it.owner}` : "assemblies"}/${it.name}-${it.build}.zip`,
      assemblyZip(`${it.name}-${it.build}`, it.has ? { "resources/css/a.css": label(it) } : {}),
    ]);
    const list = wanted.map(({ name, lowest, more }) => `${name},1,${lowest}-${lowest + more}`).join("\n");
    const files = Object.fromEntries(prefixes.map((prefix) => [`${prefix}resources/css/a.css`, `own ${prefix}`]));
    using site = await loadSite({ ...Object.fromEntries(zips), ...home("acme", list, files) });

    const chosen = wanted.map(({ name, lowest, more }) =>
      all
        .filter((it) => it.name === name && it.owner !== "joe" && it.build >= lowest && it.build <= lowest + more)
        .sort((a, b) => b.build - a.build || b.owner.length - a.owner.length)
        .at(0),
    );
    const first = chosen.find((it) => it?.has);
    const expected = prefixes.length > 0 ? `own ${prefixes.at(-1)}` : first ? label(first) : 404;
    expect(await site.get("/acme-site/css/a.css")).toBe(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});
