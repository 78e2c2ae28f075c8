import { describe, expect, test } from "bun:test";
import { copyFileSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { Problems } from "../../src/problem.ts";
import { folderOf } from "../../src/volume/folder.ts";
import { memoryVolume } from "../../src/volume/memory.ts";
import { openVolume, reopenVolume } from "../../src/volume/open.ts";
import { collect } from "../../src/volume/volume.ts";
import { tempTree, zipOf } from "../support/files.ts";

const large = Buffer.from(Array.from({ length: 200_000 }, (_, index) => `line ${index}\n`).join(""));
const files = { "index.html": "<h1>Hi</h1>", "a/b/c.txt": "deep", "a/é 50%.txt": "odd", empty: "", "large.txt": large };
const text = (file) => Buffer.from(file.bytes()).toString();
const zipPath = (bytes) => join(tempTree({ "a.zip": bytes }), "a.zip");
const mount = (bytes, { problems = new Problems(), ...limits } = {}) =>
  openVolume(zipPath(bytes), { ...DEFAULT_LIMITS, ...limits }, problems);
const renamed = (rename) => Object.fromEntries(Object.entries(files).map(([name, content]) => [rename(name), content]));

describe.each([
  ["a directory", () => openVolume(tempTree(files), DEFAULT_LIMITS)],
  ["memory", () => memoryVolume("test", files)],
  ["a deflated zip", () => mount(zipOf(files))],
  ["a stored zip", () => mount(zipOf(files, { stored: true }))],
  ["a zip64", () => mount(zipOf(files, { zip64: true }))],
  ["a zip with data descriptors", () => mount(zipOf(files, { descriptors: true }))],
  ["a zip with data before it", () => mount(Buffer.concat([Buffer.from("#!/bin/sh\n"), zipOf(files)]))],
  ["a zip with backslashes", () => mount(zipOf(renamed((name) => name.replaceAll("/", "\\"))))],
  ["a zip whose names all start with a slash", () => mount(zipOf(renamed((name) => `/${name}`)))],
  ["a zip whose names start with ./", () => mount(zipOf(renamed((name) => `./${name}`)))],
  ["a folder of a zip", async () => folderOf(await mount(zipOf(renamed((name) => `wrap/${name}`))), "wrap")],
])("%s", (_, open) => {
  test("gives each file's bytes, size and CRC", async () => {
    const volume = await open();
    for (const [name, content] of Object.entries(files)) {
      const file = volume.file(name);
      expect(Buffer.from(content).equals(file.bytes())).toBe(true);
      expect(Buffer.from(content).equals(await collect(file.chunks()))).toBe(true);
      expect([file.size, await file.crc32()]).toEqual([Buffer.byteLength(content), Bun.hash.crc32(content)]);
    }
  });

  test("gives any range", async () => {
    const file = (await open()).file("large.txt");
    for (const [start, end] of [
      [0, 1],
      [65_535, 200_001],
      [large.length - 5, large.length],
    ]) {
      expect(large.subarray(start, end).equals(await collect(file.chunks(start, end)))).toBe(true);
    }
  });

  test("lists files and directories", async () => {
    const volume = await open();
    expect(volume.list()).toEqual(Object.keys(files).sort());
    expect(volume.list("a/b")).toEqual(["a/b/c.txt"]);
    expect([volume.subdirectories(""), volume.subdirectories("a"), volume.list("none")]).toEqual([["a"], ["b"], []]);
    expect(["", "a", "a/b", "empty", "none"].map((name) => volume.isDirectory(name))).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  test("finds a file by one spelling only", async () => {
    const volume = await open();
    for (const name of [
      "a",
      "",
      "/index.html",
      "a/../index.html",
      "a//b/c.txt",
      "a\\b\\c.txt",
      "../x",
      "empty/",
      "x\0",
    ]) {
      expect(volume.file(name)).toBeUndefined();
    }
  });
});

describe("names in a zip", () => {
  test("CP437, unflagged UTF-8 and decomposed accents are found as typed", async () => {
    const volume = await mount(
      zipOf({
        a: { content: "1", flags: 0, rawName: Buffer.from([0x81, 0x2e, 0x74]) },
        "ö.t": { content: "2", flags: 0 },
        "e\u0301.t": "3",
      }),
    );
    expect(["ü.t", "ö.t", "é.t"].map((name) => text(volume.file(name)))).toEqual(["1", "2", "3"]);
  });

  test("entries that cannot be served are reported, and the rest is kept", async () => {
    const problems = new Problems();
    const link = (content) => ({ content, mode: 0o120777 });
    const entries = {
      "../up": "x",
      "a/../../up": "x",
      "/etc/absolute": "x",
      "C:\\drive": "x",
      locked: { content: "x", flags: 1 },
      bzip2: { content: "x", method: 12 },
      outside: link("../../etc/passwd"),
      "__MACOSX/._ok": "x",
      "d/ok": "fine",
      "d/alias": link("ok"),
      folder: link("d"),
    };
    const volume = await mount(zipOf(entries), { problems });
    expect(volume.list()).toEqual(["d/alias", "d/ok", "folder/alias", "folder/ok"]);
    expect(text(volume.file("folder/alias"))).toBe("fine");
    expect(problems.all).toHaveLength(7);
  });

  test("links are followed in whatever order they were zipped, and a circle of them is reported", async () => {
    const problems = new Problems();
    const targets = { latest: "current", current: "v1", "v1/a": "b", "v1/b": "c", ping: "pong", pong: "ping" };
    const links = Object.entries(targets).map(([name, content]) => [name, { content, mode: 0o120777 }]);
    const volume = await mount(zipOf({ ...Object.fromEntries(links), "v1/c": "fine" }), { problems });
    expect([text(volume.file("latest/a")), volume.subdirectories("")]).toEqual(["fine", ["current", "latest", "v1"]]);
    expect(problems.all.map(({ file }) => file.split("!/")[1])).toEqual(["ping", "pong"]);
  });

  test("the folders that names imply count against archive-entries", async () => {
    const zip = zipOf({ "a/b/c/d/e/file": "" });
    expect((await mount(zip, { archiveEntries: 5 })).isDirectory("a/b/c/d/e")).toBe(true);
    await expect(mount(zip, { archiveEntries: 4 })).rejects.toThrow("archive-entries limit of 4 folders");
  });

  test("of a flood of bad names, a hundred are reported", async () => {
    const problems = new Problems();
    const names = ["x".repeat(5000), ...Array.from({ length: 500 }, (_, index) => `../${index}`)];
    const volume = await mount(zipOf(Object.fromEntries(names.map((name) => [name, ""]))), { problems });
    expect([volume.list(), problems.all.length]).toEqual([[], 100]);
    expect(problems.all.at(-1).message).toEndWith("Further such entries are not listed");
  });
});

test("inflating up to a range stops once nobody waits for it", async () => {
  const file = (await mount(zipOf({ large }))).file("large");
  const left = AbortSignal.abort(new Error("gone"));
  await expect(collect(file.chunks(large.length - 1, large.length, left))).rejects.toThrow("gone");
  expect(await collect(file.chunks(large.length - 1))).toHaveLength(1);
});

test("a deflate64 entry counts as twenty against archive-entries", async () => {
  const zip = zipOf({ a: { content: "", method: 9 } });
  expect((await mount(zip, { archiveEntries: 20 })).list()).toEqual(["a"]);
  await expect(mount(zip, { archiveEntries: 19 })).rejects.toThrow("archive-entries");
});

test("a deflate64 entry is read at once and in chunks", async () => {
  const volume = await openVolume(join(import.meta.dir, "../fixtures/deflate64.zip"), DEFAULT_LIMITS);
  const expected = Array.from({ length: 9000 }, (_, index) => `${index}\n`)
    .join("")
    .repeat(8);
  expect(text(volume.file("numbers.txt"))).toBe(expected);
  expect(Buffer.from(await collect(volume.file("numbers.txt").chunks(100_000, 100_020))).toString()).toBe(
    expected.slice(100_000, 100_020),
  );
});

describe("damage", () => {
  test.each([
    ["a wrong CRC", { crc: 1 }],
    ["a wrong CRC on a stored entry", { crc: 1, stored: true }],
    ["more bytes than stated", { size: 300_000 }],
    ["fewer bytes than stated", { size: 9_000_000 }],
    ["a stream that is not deflate", { data: Buffer.alloc(999, 0xff) }],
  ])("%s fails every way of reading, before the first chunk", async (_, damage) => {
    const file = (await mount(zipOf({ f: { content: large, ...damage } }))).file("f");
    expect(() => file.bytes()).toThrow("damaged");
    await expect(file.chunks(5, 10).next()).rejects.toThrow("damaged");
    if (file.deflatedSize) await expect(file.deflatedChunks().next()).rejects.toThrow("damaged");
  });

  test("an archive that is cut short, or none at all, is refused by name", async () => {
    for (const bytes of [zipOf(files).subarray(0, 5000), "", "plain text, and more of it than a zip's last record"]) {
      await expect(mount(bytes)).rejects.toMatchObject({ at: { file: expect.stringContaining("a.zip") } });
    }
  });

  test("each limit is refused with its name", async () => {
    await expect(mount(zipOf(files), { archiveEntries: 4 })).rejects.toThrow("archive-entries limit of 4");
    await expect(mount(zipOf(files), { archiveSize: large.length })).rejects.toThrow("archive-size");
    expect((await mount(zipOf(files), { archiveEntries: 5 })).list()).toHaveLength(5);
  });
});

describe("an archive that changes on disk", () => {
  const other = () => zipPath(zipOf({ "large.txt": Buffer.alloc(large.length, "x") }, { stored: true }));

  test("keeps its old bytes when replaced by renaming, even after close", async () => {
    const volume = await mount(zipOf(files, { stored: true }));
    const chunks = volume.file("large.txt").chunks();
    const first = (await chunks.next()).value;
    renameSync(other(), volume.locator.path);
    expect(text(volume.file("a/b/c.txt"))).toBe("deep");
    volume.close();
    expect(large.equals(Buffer.concat([first, await collect(chunks)]))).toBe(true);
    await expect(reopenVolume(volume.locator, DEFAULT_LIMITS)).rejects.toThrow("replaced");
  });

  test("fails, and gives no wrong bytes, when copied over in place", async () => {
    const volume = await mount(zipOf(files, { stored: true }));
    await collect(volume.file("large.txt").chunks(0, 10));
    copyFileSync(other(), volume.locator.path);
    await expect(collect(volume.file("large.txt").chunks(100, 200))).rejects.toThrow("changed while in use");
    expect(() => volume.file("a/b/c.txt").bytes()).toThrow("changed while in use");
  });
});

test.if(process.platform === "linux")("more archives than the open-archives limit share the descriptors", async () => {
  const volumes = [];
  const before = readdirSync("/proc/self/fd").length;
  for (let index = 0; index < 40; index++) volumes.push(await mount(zipOf({ f: `${index}` }), { openArchives: 4 }));
  expect(volumes.map((volume) => text(volume.file("f")))).toEqual(volumes.map((_, index) => `${index}`));
  expect(readdirSync("/proc/self/fd").length).toBeLessThanOrEqual(before + 4);
  rmSync(volumes[0].locator.path);
  expect(() => volumes[0].file("f").bytes()).toThrow("changed while in use");
});

test("a directory follows links only while they stay inside", async () => {
  const folder = tempTree({ "site/real/a.txt": "a", "secret.txt": "s" });
  symlinkSync("real", join(folder, "site/inside"));
  symlinkSync("../secret.txt", join(folder, "site/leak.txt"));
  symlinkSync("..", join(folder, "site/up"));
  symlinkSync(".", join(folder, "site/loop"));
  const volume = await openVolume(join(folder, "site"), DEFAULT_LIMITS);
  expect(volume.list()).toEqual(["inside/a.txt", "real/a.txt"]);
  expect([volume.file("leak.txt"), volume.file("up/secret.txt")]).toEqual([undefined, undefined]);
});

test("a file of a directory is not read once it has changed", async () => {
  const folder = tempTree({ "a.txt": "old" });
  const file = (await openVolume(folder, DEFAULT_LIMITS)).file("a.txt");
  writeFileSync(join(folder, "a.txt"), "newer");
  expect(() => file.bytes()).toThrow("changed while in use");
});
