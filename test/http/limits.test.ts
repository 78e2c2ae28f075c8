import { expect, test } from "bun:test";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { manifest, siteZip, webApps } from "../support/assemblies.ts";
import { tempTree, zipOf } from "../support/files.ts";
import { request, startServer } from "../support/server.ts";

const { xmlSize, xmlDepth, archiveEntries, archiveSize, requestBody } = DEFAULT_LIMITS;
const GOOD = {
  "homes/acme/site.zip": siteZip("site-1", "front"),
  "homes/acme/web-apps.xml": webApps(["/", "site", "site"]),
};

const padded = (size) => ({ "assembly.xml": manifest("big-1").padEnd(size) });
const nested = (depth) => ({
  "assembly.xml": manifest("big-1", { extra: "<a>".repeat(depth - 1) + "</a>".repeat(depth - 1) }),
});
const inflating = (size) => ({
  "assembly.xml": manifest("big-1"),
  bomb: { content: "", size: size - manifest("big-1").length },
});

async function logOf(files) {
  const root = tempTree({ ...GOOD, "assemblies/big.zip": zipOf(files, { zip64: true }) });
  await using server = await startServer(["--root", root]);
  expect((await server.get("/")).text).toBe("front");
  return server.output();
}

test.each([
  ["xml-size", padded, xmlSize],
  ["xml-depth", nested, xmlDepth],
  ["archive-size", inflating, archiveSize],
])("%s lets its value through, and refuses one more by name while the rest is served", async (name, make, limit) => {
  expect(await logOf(make(limit))).not.toContain("ERROR");
  expect(await logOf(make(limit + 1))).toMatch(new RegExp(`ERROR .*big\\.zip.*${name}`));
});

test("archive-entries refuses one entry more than its value", async () => {
  const empty = { content: "", stored: true };
  const entries = Object.fromEntries(Array.from({ length: archiveEntries + 1 }, (_, index) => [`f${index}`, empty]));
  expect(await logOf(entries)).toMatch(/ERROR .*big\.zip.*archive-entries/);
}, 180_000);

test("cache-size bounds what the cache holds, and files beyond it are still served", async () => {
  const names = Array.from({ length: 40 }, (_, index) => `${index}.txt`);
  const cwd = tempTree({
    "a.zip": zipOf(Object.fromEntries(names.map((name) => [name, name.padEnd(100_000)]))),
    "resin.conf":
      '<resin><cluster><limits cache-size="1M"/><host id=""><web-app id="/" archive-path="a.zip"/></host></cluster></resin>',
  });
  await using server = await startServer(["--conf", "resin.conf", "--admin-port", "0"], { cwd });
  for (const name of [...names, ...names]) expect((await server.get(`/${name}`)).text).toBe(name.padEnd(100_000));
  const held = Number(/^copal_cache_bytes (\d+)/m.exec((await request(server.adminPort, "/metrics")).text)[1]);
  expect(held).toBeWithin(500_000, 1024 * 1024);
});

test("request-body refuses one byte more than its value before reading it", async () => {
  const application = { "apps/site/application.xml": "<application/>" };
  await using server = await startServer([
    "--root",
    tempTree({ ...GOOD, "homes/acme/site.zip": siteZip("site-1", "", application) }),
  ]);
  const reply = await server.get("/form", { method: "POST", headers: { "content-length": `${requestBody + 1}` } });
  expect(reply).toMatchObject({ status: 413, text: expect.stringContaining("request-body") });
});
