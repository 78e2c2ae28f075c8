import { expect, test } from "bun:test";
import { didYouMean } from "../../src/suggest.ts";
import { assemblyZip, manifest, siteZip, webApps } from "../support/assemblies.ts";
import { zipOf } from "../support/files.ts";
import { loadSite } from "../support/site.ts";

const NEIGHBOUR = {
  "homes/acme/site.zip": siteZip("site-1", "acme's"),
  "homes/acme/web-apps.xml": webApps(["/acme", "site", "site"]),
  "homes/joe/web-apps.xml": webApps(["/joe", "site", "big"]),
};
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const elements = (count) => "<a/>".repeat(count);

test.each([
  ["a manifest of a million elements", { "assembly.xml": manifest("big-1", { extra: elements(1_000_000) }) }],
  ["an application.xml of a million elements", { "apps/site/application.xml": `<a>${elements(1_000_000)}</a>` }],
  ["a list of two million versions", { "assembly.xml": manifest("big-1", { imports: [`a,1${",1".repeat(2e6)}`] }) }],
  [
    "carried manifests that are each within the limit",
    Object.fromEntries(times(3, (it) => [`assemblies/${it}/assembly.xml`, manifest(`a-${it}`).padEnd(15 << 20)])),
  ],
])("an archive with %s is refused by the limit's name, and its neighbour is served", async (_, files) => {
  using site = await loadSite({ ...NEIGHBOUR, "homes/joe/big.zip": siteZip("big-1", "joe's", files) });
  expect(site.problems()[0]).toMatch(/big\.zip!.*error: .*more markup than the xml-size limit/);
  expect(await site.get("/acme/")).toBe("acme's");
});

test("a war whose descriptor is all elements is closed by the same limit", async () => {
  using site = await loadSite({
    "resin.conf": '<resin><cluster><host id=""><web-app id="/" archive-path="a.war"/></host></cluster></resin>',
    "a.war": zipOf({ "index.html": "open", "WEB-INF/web.xml": `<web-app>${elements(500_000)}</web-app>` }),
  });
  expect([await site.get("/"), site.problems()[0]]).toEqual([403, expect.stringContaining("more markup")]);
});

test("a war cannot have each request for a folder look for thousands of welcome files", async () => {
  const list = `<welcome-file-list>${times(2000, (it) => `f${it}`)}</welcome-file-list>`;
  using site = await loadSite({
    "resin.conf": '<resin><cluster><host id=""><web-app id="/" archive-path="a.war"/></host></cluster></resin>',
    "a.war": zipOf({ "WEB-INF/web.xml": `<web-app>${list}</web-app>` }),
  });
  expect(site.problems()).toEqual([expect.stringContaining("at most 64 files")]);
});

test("reloads do not use up an archive's allowance", async () => {
  const files = { "web-apps.xml": webApps(["/own", "site"]).padEnd(15 << 20) };
  using site = await loadSite({ "homes/joe/big.zip": siteZip("big-1", "joe's", files) }, { assemblyMappings: true });
  for (let round = 0; round < 3; round++) await site.reload();
  expect([await site.get("/own/"), site.problems()]).toEqual(["joe's", []]);
});

test("an assembly may have 256 imports, and no more", async () => {
  const zip = (count) => assemblyZip("big-1", {}, { imports: times(count, (it) => `lib${it}`) });
  using site = await loadSite({ "assemblies/a.zip": zip(256), "assemblies/b.zip": zip(257) });
  expect(site.problems()).toEqual([expect.stringMatching(/b\.zip.*257 imports, and at most 256/)]);
});

test("only the first few wrong entries get a suggestion, and no name that nobody would type", async () => {
  const entries = times(50, (it) => [`/${it}`, "sitf", "site"]);
  using site = await loadSite({
    "homes/acme/site.zip": siteZip("site-1"),
    "homes/acme/web-apps.xml": webApps(...entries),
  });
  expect(site.problems()).toHaveLength(50);
  expect(site.problems().filter((it) => it.includes('Did you mean "site"?'))).toHaveLength(10);
  expect(didYouMean("a".repeat(200), ["a".repeat(201)])).toBe("");
});
