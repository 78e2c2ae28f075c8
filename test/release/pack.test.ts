import { expect, test } from "bun:test";
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { Problems } from "../../src/problem.ts";
import { packableFiles } from "../../src/release/packable.ts";
import { writeZip } from "../../src/release/zip-writer.ts";
import { DirectoryVolume } from "../../src/volume/directory.ts";
import { memoryFile } from "../../src/volume/memory.ts";
import { collect } from "../../src/volume/volume.ts";
import { openZip } from "../../src/volume/zip.ts";
import { manifest, webApps } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { COPAL, copal, startServer } from "../support/server.ts";
import { BADGE, BADGE_PAGE, theme, treeOf } from "./support.ts";

const SHOP = { "assembly.xml": manifest("shop-1", { imports: ["theme,1,1-2"] }), ...BADGE_PAGE };
const themes = () =>
  tempTree(
    Object.fromEntries(
      [1, 2, 3].map((build) => [`assemblies/${build}.zip`, theme(`theme-${build}`, { ...BADGE, ".env": "A=1" })]),
    ),
  );

async function packed(folder, args = [], { name = "out.zip", env = {} } = {}) {
  const out = join(tempTree(), name);
  const { stdout, stderr, status } = await copal(["pack", folder, "--out", out, ...args], { env });
  return { out, status, output: stdout + stderr };
}

async function expectShop(server, base) {
  expect((await server.get(`${base}/`)).text).toContain("<b>new</b>");
  expect((await server.get(`${base}/css/theme.css`)).text).toBe("theme-2");
  for (const name of ["assembly.xml", "WEB-INF/web.xml"])
    expect((await server.get(`${base}/${name}`)).status).toBe(404);
}

test("packing and then mounting gives the same names and bytes, whatever order the files were made in", async () => {
  const segment = fc.string({ unit: fc.constantFrom(..."aZ0 -%#é中😀"), minLength: 1, maxLength: 5 });
  const name = fc.tuple(fc.array(segment, { minLength: 1, maxLength: 3 }), fc.constantFrom(".txt", ".png", ".css"));
  const content = fc.tuple(fc.uint8Array({ maxLength: 300 }), fc.constantFrom(1, 1, 1, 2000));
  const files = fc.dictionary(
    name.map(([segments, extension]) => segments.join("/") + extension),
    content.map(([bytes, times]) => Buffer.concat(Array(times).fill(bytes))),
    { maxKeys: 6 },
  );
  const zipped = async (entries) => {
    const out = join(tempTree(), "a.zip");
    await writeZip(out, packableFiles(new DirectoryVolume(tempTree(Object.fromEntries(entries))), new Problems()));
    return out;
  };
  const property = fc.asyncProperty(files, async (tree) => {
    const out = await zipped(Object.entries(tree));
    expect(readFileSync(await zipped(Object.entries(tree).reverse())).equals(readFileSync(out))).toBe(true);
    const volume = await openZip(out, DEFAULT_LIMITS);
    expect(volume.list()).toEqual(Object.keys(tree).sort());
    for (const [each, bytes] of Object.entries(tree))
      expect(bytes.equals(await collect(volume.file(each).chunks()))).toBe(true);
    volume.close();
  });
  await fc.assert(property, { seed: 6, numRuns: 40 });
});

test("a file too large to buffer is streamed, and a failed write leaves nothing", async () => {
  const folder = tempTree();
  const large = Buffer.alloc(17 * 1024 * 1024, "0123456");
  await writeZip(join(folder, "a.zip"), new Map(["a.mp4", "a.txt"].map((name) => [name, memoryFile(name, large)])));
  const volume = await openZip(join(folder, "a.zip"), DEFAULT_LIMITS);
  for (const name of volume.list()) expect(large.equals(await collect(volume.file(name).chunks()))).toBe(true);
  volume.close();
  const chunks = () => ({ [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new Error("unreadable")) }) });
  const failing = new Map([["a.txt", { ...memoryFile("a", large), chunks }]]);
  await expect(writeZip(join(folder, "b.zip"), failing)).rejects.toThrow("unreadable");
  expect(readdirSync(folder)).toEqual(["a.zip"]);
});

test("dates, permissions, time zones and clutter do not reach the zip, media is stored and text is deflated", async () => {
  const files = { ...SHOP, "resources/images/a.PNG": "p".repeat(99), "resources/static/.well-known/a": "a" };
  const clutter = [
    ".git/HEAD",
    ".gitignore",
    "apps/.svn/x",
    "apps/shop/CVS/Root",
    ".env",
    "resources/.env.local",
    "a.zip",
    "state/x",
  ];
  const other = tempTree({ ...files, ...Object.fromEntries(clutter.map((name) => [name, "x"])) });
  utimesSync(join(other, "assembly.xml"), 1, 1);
  chmodSync(join(other, "assembly.xml"), 0o700);
  symlinkSync("../.env", join(other, "resources/linked.txt"));
  symlinkSync(join(tempTree({ outside: "x" }), "outside"), join(other, "resources/outside.txt"));
  const [one, two] = [await packed(tempTree(files)), await packed(other, [], { env: { TZ: "Asia/Tokyo" } })];
  expect(readFileSync(two.out)).toEqual(readFileSync(one.out));
  expect(two.output).toMatch(/outside.txt: warning: This is left out/);
  const volume = await openZip(one.out, DEFAULT_LIMITS);
  expect(volume.list()).toEqual(Object.keys(files).sort());
  expect(["resources/images/a.PNG", "assembly.xml"].map((name) => volume.file(name).deflatedSize > 0)).toEqual([
    false,
    true,
  ]);
  volume.close();
});

test.each([
  [
    "a malformed page, even without its imports",
    { "apps/shop/home.xml": "<page>\n<a></page>" },
    () => [],
    /home.xml:2/,
  ],
  ["a page that fails", { "assembly.xml": manifest("shop-1") }, () => [], /acme.badge/],
  ["an import that the named root lacks", {}, () => ["--root", tempTree()], /Cannot resolve theme/],
  ["an import that it is to carry", {}, () => ["--monolithic"], /Cannot resolve theme/],
  ["a URI for no application", { "web-apps.xml": webApps(["/a", "b"]) }, () => [], /apps\/b/],
])("pack writes nothing for %s", async (_, files, args, message) => {
  const { out, status, output } = await packed(tempTree({ ...SHOP, ...files }), args());
  expect([status, existsSync(out), output]).toEqual([1, false, expect.stringMatching(message)]);
});

test("a monolithic zip runs on the builds it was packed with, where there are none or others", async () => {
  const { out } = await packed(tempTree(SHOP), ["--monolithic", "--root", themes()]);
  expect(readFileSync(out, "latin1")).not.toContain(".env");
  for (const root of [
    tempTree(),
    tempTree({ "assemblies/other.zip": theme("theme-2", { "resources/css/theme.css": "other" }) }),
  ]) {
    expect((await copal(["deploy", out, "--account", "acme", "--root", root])).status).toBe(0);
    await using server = await startServer(["--root", root]);
    await expectShop(server, "/shop");
  }
});

test("a war is served by web-app-deploy as it is", async () => {
  const { out } = await packed(tempTree(SHOP), ["--war", "--root", themes()], { name: "store.war" });
  const folder = tempTree({
    "resin.conf": '<resin><host id=""><web-app-deploy path="webapps"/></host></resin>',
    "webapps/": "",
  });
  copyFileSync(out, join(folder, "webapps/store.war"));
  await using server = await startServer(["--conf", join(folder, "resin.conf")]);
  for (const base of ["/store", "/store/shop"]) await expectShop(server, base);
});

test("an executable serves its image with no command, and packs another without it", async () => {
  const runtime = process.env.COPAL ? COPAL[0] : join(tempTree(), "copal");
  if (!process.env.COPAL)
    await Bun.$`${process.execPath} ${join(import.meta.dir, "../../scripts/build.ts")} ${runtime}`.quiet();
  const args = ["--executable", "--root", themes()];
  const { out } = await packed(tempTree(SHOP), [...args, "--runtime", runtime], { name: "shop" });
  await using server = await startServer([], { command: [out] });
  for (const base of ["", "/shop"]) await expectShop(server, base);
  const again = join(tempTree(), "again");
  await Bun.$`${out} pack ${tempTree(SHOP)} --out ${again} ${args}`.cwd(tempTree()).quiet();
  expect(Bun.hash(readFileSync(again))).toBe(Bun.hash(readFileSync(out)));
}, 300_000);

test("resources become a library and an application an assembly, and the sites stay the same", async () => {
  const cwd = tempTree({
    "site/assembly.xml": manifest("site-1", { imports: ["theme"] }),
    "site/web-apps.xml": webApps(["/shop", "shop"], ["/blog", "blog"]),
    "site/apps/shop/resources/static/index.html": "Shop",
    "site/apps/blog/resources/static/index.html": "Blog",
    "site/apps/blog/.env": "A=1",
    "site/resources/css/theme.css": "own",
    "resource-root/assemblies/t.zip": theme("theme-1"),
  });
  const run = async (line) => expect(await copal(line.split(" "), { cwd })).toMatchObject({ stderr: "", status: 0 });
  const before = treeOf(join(cwd, "site"));
  await run("split site --app blog --out copy");
  expect(treeOf(join(cwd, "site"))).toEqual(before);
  expect(Object.keys(treeOf(join(cwd, "copy")))).toContain("resources/css/theme.css");
  expect((await copal("split site --app shop --out copy".split(" "), { cwd })).stderr).toMatch(/not empty/);

  await run("split site --resources --out look --move");
  await run("split site --app blog --out blog --move");
  expect(["site/resources", "site/apps/blog", "blog/apps/blog/.env"].map((it) => existsSync(join(cwd, it)))).toEqual([
    false,
    false,
    true,
  ]);
  for (const name of ["look", "site", "blog"]) {
    await run(`pack ${name} --out ${name}.zip`);
    await run(`deploy ${name}.zip --account acme`);
  }
  await using server = await startServer([], { cwd });
  const texts = await Promise.all(
    ["/shop/", "/blog/", "/shop/css/theme.css", "/blog/css/theme.css"].map((it) => server.get(it)),
  );
  expect(texts.map(({ text }) => text)).toEqual(["Shop", "Blog", "own", "own"]);
});
