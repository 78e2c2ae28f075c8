import { expect, spyOn, test } from "bun:test";
import { lstatSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Plan } from "../../src/release/plan.ts";
import { assemblyZip, manifest, webApps } from "../support/assemblies.ts";
import { tempTree, writeTree, zipOf } from "../support/files.ts";
import { BADGE, BADGE_PAGE, pageFiles, rootOf, site, theme, treeOf } from "./support.ts";

const HOME = "homes/acme/web-apps.xml";
const GLOBAL = "homes/web-apps.xml";
const THEMED = { imports: ["theme,1,1+"] };

test("a deploy to an empty root installs the archive as it is, maps it, and records who did it", async () => {
  const at = rootOf();
  const outcome = await at.deploy(site("shop-1"));
  expect(outcome.status).toBe("done");
  expect(readFileSync(join(at.root, "homes/acme/assemblies/shop-1.zip"))).toEqual(site("shop-1"));
  expect(await at.serving("/shop", "/~acme/shop")).toEqual(["acme shop-1", "acme shop-1"]);
  const { history } = await at.releases.list({});
  expect(history).toMatchObject([{ actor: "ann", action: "deploy", account: "acme", basename: "shop", build: 1 }]);
});

test("the same content again changes nothing, however it is zipped, and other content under its number is refused", async () => {
  const at = rootOf();
  await at.deploy(theme("theme-1"));
  const before = treeOf(at.root);
  const stored = zipOf(
    { "t/resources/css/theme.css": "theme-1", "t/assembly.xml": manifest("theme-1") },
    { stored: true },
  );
  for (const bytes of [theme("theme-1"), stored]) expect((await at.deploy(bytes)).status).toBe("unchanged");
  expect(treeOf(at.root)).toEqual(before);
  expect((await at.releases.list({})).history).toHaveLength(1);
  const other = theme("theme-1", { "resources/css/theme.css": "THEME-1" });
  expect(await at.refusal(() => at.deploy(other))).toMatch(
    /^conflict: .*different content \(resources\/css\/theme.css\)/,
  );
});

test("a dry run shows the steps and writes nothing", async () => {
  const at = rootOf({ "homes/acme/old.zip": site("shop-1"), [HOME]: webApps(["/shop", "shop", "shop-1"]) });
  const before = treeOf(at.root);
  const { status, steps } = await at.deploy(site("shop-2"), { dryRun: true });
  expect(status).toBe("dry-run");
  expect(steps.map(({ action }) => action)).toEqual(["install", "edit", "switch"]);
  expect(steps[1].detail).toMatch(/^-<app>.*shop-1.*\n\+<app>.*shop-2.*$/);
  expect([treeOf(at.root), treeOf(at.state)]).toEqual([before, {}]);
});

test.each([
  ["no zip", Buffer.from("<html>"), /Cannot read the archive/],
  ["no manifest", zipOf({ "a.txt": "a" }), /no assembly.xml/],
  ["a damaged entry", site("shop-1", { "resources/a.txt": { content: "abc", crc: 1 } }), /resources\/a.txt/],
  ["a name that climbs out", site("shop-1", { "../evil": "x" }), /leads out of the archive/],
  ["a missing import", site("shop-1", {}, THEMED), /Cannot resolve theme/],
  ["an import whose monitor denies", site("shop-1", {}, { imports: ["secret"] }), /monitor of secret-1.*denies/],
  ["a monitor that cannot run", site("shop-1", {}, { extra: "<monitor>a.B</monitor>" }), /monitor "a.B"/],
  ["a URI for a missing application", site("shop-1", { "web-apps.xml": webApps(["/a", "b"]) }), /apps\/b/],
  ["a URI with dots", site("shop-1", { "web-apps.xml": webApps(["/../a", "shop"]) }), /is refused/],
  ["a page that fails", assemblyZip("shop-1", BADGE_PAGE), /Test mode found errors.*\n.*home.xml:1: .*acme.badge/],
])("an archive with %s is refused", async (_, bytes, message) => {
  const at = rootOf({ "assemblies/s.zip": theme("secret-1", {}, { extra: "<monitor><deny>*</deny></monitor>" }) });
  expect(await at.refusal(() => at.deploy(bytes))).toMatch(message);
});

test("test mode that outgrows its process's limits is ended, and the deploy refused", async () => {
  const conf = join(tempTree({ "c.xml": '<resin><limits engine-memory="1M"/><host id=""/></resin>' }), "c.xml");
  const at = rootOf({}, { conf });
  const bytes = assemblyZip("shop-1", pageFiles("Hello"));
  expect(await at.refusal(() => at.deploy(bytes))).toMatch(/Test mode was killed: it ran past the engine-memory limit/);
  expect((await at.deploy(bytes, { skipTests: true })).status).toBe("done");
});

const WRITTEN = `<?xml version="1.0" encoding="ENCODING"?>
<!-- Café's routes -->
<web-apps>
\t<!-- <app><URI>/shop</URI><ASSEMBLY>shop-1</ASSEMBLY></app> -->
\t<app>
\t\t<URI>/Shop/</URI> <!-- live -->
\t\t<APPNAME>shop</APPNAME>
\t\t<ASSEMBLY> shop-1 <!-- ask José --></ASSEMBLY>
\t</app>
</web-apps>
`;

test.each([
  ["UTF-8", (text) => Buffer.from(text), "/é"],
  ["UTF-8", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`), "/é"],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le"), "/é"],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(), "/é"],
  ["ISO-8859-1", (text) => Buffer.from(text, "latin1"), "/&#233;"],
])(
  "a merge keeps a %s file's comments and layout, and a rollback gives back its bytes (%#)",
  async (name, encode, uri) => {
    const text = WRITTEN.replace("ENCODING", name);
    const at = rootOf({ [HOME]: encode(text), "homes/acme/assemblies/a.zip": site("shop-1") });
    await at.deploy(site("shop-2", { "web-apps.xml": webApps(["/shop", "shop"], ["/é", "shop"]) }));
    const added = `\t<app>\n\t\t<URI>${uri}</URI>\n\t\t<APPNAME>shop</APPNAME>\n\t\t<ASSEMBLY>shop-2</ASSEMBLY>\n\t</app>\n`;
    const expected = text.replace("> shop-1 <", "> shop-2 <").replace("</web-apps>", `${added}</web-apps>`);
    expect(readFileSync(join(at.root, HOME))).toEqual(encode(expected));
    expect(await at.serving("/shop", "/é")).toEqual(["acme shop-2", "acme shop-2"]);
    await at.rollback("shop");
    expect(readFileSync(join(at.root, HOME))).toEqual(encode(text));
  },
);

test.each([
  ['<app URI="/shop" APPNAME="shop" ASSEMBLY="shop-1"/>', ["shop-1", "shop-2"]],
  [
    "<app><URI>/shop</URI><APPNAME>shop</APPNAME><ASSEMBLY><basename>shop</basename><build>1</build></ASSEMBLY></app>",
    [">1<", ">2<"],
  ],
  ["<app><URI>/shop</URI><APPNAME>shop</APPNAME><ASSEMBLY>shop</ASSEMBLY></app>", ["", ""]],
])("an entry keeps its form: %s", async (entry, [old, next]) => {
  const text = `<web-apps>${entry}</web-apps>`;
  const at = rootOf({ [HOME]: text, "homes/acme/a.zip": site("shop-1") });
  await at.deploy(site("shop-2"));
  expect([at.read(HOME), ...(await at.serving("/shop"))]).toEqual([text.replace(old, next), "acme shop-2"]);
});

test("an empty mapping element takes entries, a linked file stays a link, and a malformed one is refused", async () => {
  const at = rootOf({ [HOME]: "<web-apps/>", "homes/joe/web-apps.xml": "<web-apps>\n<app>" });
  renameSync(join(at.root, HOME), join(at.root, "kept.xml"));
  symlinkSync("../../kept.xml", join(at.root, HOME));
  await at.deploy(site("shop-1"));
  expect([lstatSync(join(at.root, HOME)).isSymbolicLink(), ...(await at.serving("/shop"))]).toEqual([
    true,
    "acme shop-1",
  ]);
  const refusal = await at.refusal(() => at.deploy(site("shop-1"), { account: "joe", sandbox: true }));
  expect(refusal).toMatch(/joe\/web-apps.xml:2: The file ends/);
});

test("a URI that a build drops goes, and the operator's own pin stays, with a warning", async () => {
  const first = site("shop-1", { "web-apps.xml": webApps(["/shop", "shop"], ["/sale", "shop"]) });
  const entries = ["/shop", "/sale", "/old"].map((uri) => [uri, "shop", "shop-1"]);
  const at = rootOf({ "homes/acme/a.zip": first, [HOME]: webApps(...entries) });
  const { problems } = await at.deploy(site("shop-2"));
  expect(await at.serving("/shop", "/sale", "/old")).toEqual(["acme shop-2", undefined, "acme shop-1"]);
  expect(problems).toMatchObject([{ severity: "warning", line: 4, message: expect.stringContaining("/old stays on") }]);
});

test("entries written by hand follow an assembly that lists no URIs", async () => {
  const bare = (identity) => assemblyZip(identity, { "apps/shop/resources/static/index.html": identity });
  const at = rootOf({ "homes/acme/a.zip": bare("shop-1"), [GLOBAL]: webApps(["/x", "shop", "shop-1", "acme"]) });
  await at.deploy(bare("shop-2"));
  expect(await at.serving("/x")).toEqual(["acme shop-2"]);
});

test("a global deploy names the home, and later deploys follow it there if the actor may write that file", async () => {
  const at = rootOf();
  await at.deploy(site("shop-1"), { global: true });
  expect([at.read(GLOBAL), at.has(HOME)]).toEqual([expect.stringContaining("<HOME>acme</HOME>"), false]);
  expect(await at.refusal(() => at.deploy(site("shop-2"), { access: "home" }))).toMatch(
    /^forbidden: .*homes\/web-apps.xml/,
  );
  await at.deploy(site("shop-2"));
  expect([...(await at.serving("/shop")), at.has(HOME)]).toEqual(["acme shop-2", false]);
  expect(
    await at.refusal(() => at.deploy(site("shop-1"), { account: "joe", sandbox: true, access: "assembly" })),
  ).toMatch(/^forbidden/);
});

test.each([
  ["the same URI", {}, "/SHOP", {}],
  ["a URI below it", {}, "/shop/cart", {}],
  ["the same URI, globally", {}, "/shop", { global: true }],
  ["a URI that the global file gave away", { global: true }, "/shop", {}],
  ["the same global entry", { global: true }, "/shop", { global: true }],
])("another account cannot claim %s", async (_, first, uri, second) => {
  const at = rootOf();
  await at.deploy(site("shop-1"), first);
  const rival = site("mine-1", { "web-apps.xml": webApps([uri, "shop"]) });
  expect(await at.refusal(() => at.deploy(rival, { account: "joe", ...second }))).toMatch(
    /^conflict: .*acme.*--sandbox/,
  );
  await at.deploy(rival, { account: "joe", sandbox: true });
  expect(await at.serving(uri, `/~joe${uri}`)).toEqual(["acme shop-1", "joe mine-1"]);
});

test("a global entry cannot cover another account's deeper URI, or in hosted mode its prefix", async () => {
  const claiming = (uri) => site("mine-1", { "web-apps.xml": webApps([uri, "shop"]) });
  const at = rootOf();
  await at.deploy(claiming("/a/b"));
  expect(await at.refusal(() => at.deploy(claiming("/a"), { account: "joe", global: true }))).toMatch(/take \/a\/b/);
  const hosted = rootOf({}, { hosted: true });
  for (const account of ["acme", "qa"]) await hosted.deploy(site("shop-1"), { account });
  expect(await hosted.serving("/acme/shop", "/qa/shop")).toEqual(["acme shop-1", "qa shop-1"]);
  expect(await hosted.refusal(() => hosted.deploy(claiming("/qa"), { account: "joe", global: true }))).toMatch(
    /account qa/,
  );
});

test("a sandbox stays one until it is told to claim", async () => {
  const at = rootOf();
  await at.deploy(site("shop-1"), { sandbox: true });
  await at.deploy(site("shop-2"));
  expect(await at.serving("/shop", "/~acme/shop")).toEqual([undefined, "acme shop-2"]);
  await at.deploy(site("shop-2"), { sandbox: false });
  expect(await at.serving("/shop")).toEqual(["acme shop-2"]);
});

test("a URI of the account's other assembly is taken only on request", async () => {
  const at = rootOf();
  await at.deploy(site("shop-1"));
  expect(await at.refusal(() => at.deploy(site("other-1")))).toMatch(/mapped to the assembly shop.*--take-over/);
  await at.deploy(site("other-1"), { takeOver: true });
  expect(await at.serving("/shop")).toEqual(["acme other-1"]);
});

test("a library build that would break an importer is refused, and one that would not moves it", async () => {
  const at = rootOf({ "assemblies/t.zip": theme("theme-1", BADGE) });
  await at.deploy(assemblyZip("shop-1", BADGE_PAGE, THEMED));
  const refusal = await at.refusal(() => at.deploy(theme("theme-2"), { shared: true }));
  expect(refusal).toMatch(/^conflict: It would break acme\/shop\/shop.*\n.*acme.badge/);
  await at.deploy(theme("theme-2", {}, { interface: 2 }), { shared: true });
  const { steps } = await at.deploy(theme("theme-3", BADGE), { shared: true });
  expect(steps.at(-1)).toEqual({ action: "switch", subject: "acme/shop/shop", detail: "theme-1 -> theme-3" });
});

test("a library build is refused if it drops a file that a static importer links to", async () => {
  const at = rootOf({ "assemblies/t.zip": theme("theme-1", { "resources/css/unused.css": "" }) });
  await at.deploy(site("shop-1", { "apps/shop/resources/static/index.html": '\n<link href="css/theme.css">' }, THEMED));
  const lacking = assemblyZip("theme-2", { "resources/css/renamed.css": "" });
  expect(await at.refusal(() => at.deploy(lacking, { shared: true }))).toMatch(
    /index.html:2: css\/theme.css is not in theme-2/,
  );
  expect((await at.deploy(theme("theme-2"), { shared: true })).status).toBe("done");
});

test("what was broken before does not stand in a deploy's way", async () => {
  const at = rootOf({
    "assemblies/t.zip": theme("theme-1"),
    "assemblies/junk.zip": "junk",
    "homes/joe/a.zip": assemblyZip("broken-1", BADGE_PAGE, THEMED),
    "homes/joe/b.zip": site("unmet-1", {}, { imports: ["theme,1,9+"] }),
    "homes/joe/web-apps.xml": webApps(["/gone", "x", "gone-1"], ["/b", "shop", "broken"]),
  });
  await at.deploy(theme("theme-2"), { shared: true });
  expect(await at.serving("/b")).toEqual(["joe broken-1 theme-2"]);
});

test("promotion packs a folder, brings the home's libraries, and leaves the source alone", async () => {
  const folder = "homes/joe/assemblies/shop";
  const at = rootOf({
    [`${folder}/assembly.xml`]: manifest("shop-7", THEMED),
    [`${folder}/web-apps.xml`]: webApps(["/shop", "shop"]),
    [`${folder}/apps/shop/resources/static/index.html`]: "Shop",
    [`${folder}/.env`]: "SECRET=1",
    "homes/joe/assemblies/t.zip": theme("theme-2"),
  });
  const source = treeOf(join(at.root, "homes/joe"));
  const promote = (from, to, more = {}) => at.releases.promote({ actor: "ann", assembly: "shop", from, to, ...more });
  await promote("joe", "qa", { sandbox: true });
  await promote("qa", "acme");
  expect(await at.serving("/shop", "/~qa/shop")).toEqual(["acme shop-7 theme-2", "qa shop-7 theme-2"]);
  expect(at.read("homes/acme/assemblies/shop-7.zip")).not.toContain(".env");
  expect((await promote("joe", "acme")).status).toBe("unchanged");
  expect(treeOf(join(at.root, "homes/joe"))).toEqual(source);
});

test("names that are no account's, or only another's in other letters, are refused", async () => {
  const at = rootOf({ "homes/acme/": "" });
  expect(await at.refusal(() => at.deploy(site("shop-1"), { account: "../x" }))).toMatch(/^invalid: .*account's name/);
  expect(await at.refusal(() => at.deploy(site("shop-1"), { account: "Acme" }))).toMatch(/is spelled acme/);
});

test("a mapping file is written only if it is valid and has not changed meanwhile", async () => {
  const at = rootOf();
  await at.deploy(site("shop-1"));
  const { text, revision } = await at.releases.readMappings({ account: "acme" });
  const write = (edited, more = {}) =>
    at.releases.writeMappings({ actor: "ann", account: "acme", text: edited, baseRevision: revision, ...more });
  expect(await at.refusal(() => write(text.slice(0, -5)))).toMatch(/^invalid/);
  expect(await at.refusal(() => write(text.replace("shop-1", "shop-9")))).toMatch(/cannot be served/);
  expect(await at.refusal(() => write(text, { assembly: "shop-1" }))).toMatch(/cannot be edited here/);
  expect(await at.refusal(() => write(`<web-apps>${"<a/>".repeat(500_000)}</web-apps>`))).toMatch(/more markup/);
  await write(text.replace("/shop", "/store"));
  expect(await at.serving("/store")).toEqual(["acme shop-1"]);
  expect(await at.refusal(() => write(text))).toMatch(/^conflict: .*has changed/);
});

test("an edit that an operator saves during a deploy is not overwritten", async () => {
  const at = rootOf({ [HOME]: "" });
  const { write } = Plan.prototype;
  using _ = spyOn(Plan.prototype, "write").mockImplementation(function (name, bytes) {
    write.call(this, name, bytes);
    writeTree(at.root, { [HOME]: "<web-apps><!-- just saved --></web-apps>" });
  });
  await expect(at.deploy(site("shop-1"))).rejects.toThrow(/was edited while/);
  expect([at.read(HOME), at.has("homes/acme/assemblies")]).toEqual([expect.stringContaining("just saved"), false]);
});

test("a library's monitor script is asked before anyone runs on it", async () => {
  const guarded = (identity, account) =>
    theme(
      identity,
      { "m.js": `export default ({ account }) => account === "${account}";` },
      { extra: "<monitor>m.js</monitor>" },
    );
  const at = rootOf();
  await at.deploy(guarded("theme-1", "acme"), { shared: true });
  await at.deploy(site("shop-1", {}, THEMED));
  expect(await at.refusal(() => at.deploy(site("shop-1", {}, THEMED), { account: "joe", sandbox: true }))).toMatch(
    /denies/,
  );
  const { steps } = await at.deploy(guarded("theme-2", "acme"), { shared: true });
  expect(steps.at(-1).detail).toBe("theme-1 -> theme-2");
});
