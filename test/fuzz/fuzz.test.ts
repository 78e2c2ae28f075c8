import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { TARGETS } from "../../fuzz/targets/all.ts";
import { parseTranslations } from "../../src/application/definitions/translations.ts";
import { loadConfiguration } from "../../src/config/load.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { openVolume } from "../../src/volume/open.ts";
import { DamagedFileError } from "../../src/volume/volume.ts";
import { tempTree, zipOf } from "../support/files.ts";

async function fuzz(...args) {
  const out = tempTree();
  const command = [join(import.meta.dir, "../../fuzz/main.ts"), "--seed", "1", "--seconds", "600", "--out", out];
  const child = Bun.spawn([process.execPath, ...command, ...args], { stdout: "pipe" });
  const [output, status] = await Promise.all([child.stdout.text(), child.exited]);
  return { output, status, saved: readdirSync(out).map((name) => join(out, name)) };
}

const PLANTED = ["--targets", join(import.meta.dir, "planted.ts")];

test.each(Object.keys(TARGETS))("a few mutations of %s find nothing", async (name) => {
  const { output, status } = await fuzz("--cases", "100", "--hang", "50", name);
  expect([output, status]).toEqual([`Seed 1\n${name}: 100 cases, 0 finds\n`, 0]);
});

test.each([
  ["throws", "TypeError", "50"],
  ["crashes", "Crash: status 70", "50"],
  ["hangs", "Hang", "2"],
])("a planted fault that %s is found, its input saved, and the run goes on", async (name, fault, patience) => {
  const { output, status, saved } = await fuzz(...PLANTED, "--cases", "40", "--hang", patience, name);
  expect([output, status]).toEqual([expect.stringMatching(`${name}: 40 cases, [^]*${fault}`), 1]);
  expect(Math.max(...saved.map((file) => readFileSync(file).length))).toBeGreaterThan(1200);
});

test("a saved input can be replayed", async () => {
  const folder = tempTree({ bad: "a".repeat(2000), good: "a" });
  const replay = async (name) => (await fuzz(...PLANTED, "--replay", join(folder, name), "throws")).status;
  expect([await replay("bad"), await replay("good")]).toEqual([1, 0]);
});

test("a zip entry that starts before its archive is damaged", async () => {
  const cut = zipOf({ "a.txt": "first", "b.txt": "second" }).subarray(10);
  const volume = await openVolume(join(tempTree({ "a.zip": cut }), "a.zip"), DEFAULT_LIMITS);
  expect(() => volume.file("a.txt").bytes()).toThrow(DamagedFileError);
  volume.close();
});

test("a translation may go on over very many lines", () => {
  const [[key, value]] = parseTranslations(`a = ${"\\u00e9\\\n  ".repeat(100_000)}\\\\\nb = c`);
  expect([key, value.raw]).toEqual(["a", `${"é".repeat(100_000)}\\`]);
});

test("a NUL in a path of the host mapping file is a problem at its line", () => {
  const folder = tempTree({ "resin.xml": '<resin><cluster>\n<host id="a" resource-root="a\0b"/></cluster></resin>' });
  const { problems } = loadConfiguration({ file: join(folder, "resin.xml"), environment: {} });
  expect(problems).toMatchObject([{ line: 2, message: expect.stringContaining("NUL character") }]);
});
