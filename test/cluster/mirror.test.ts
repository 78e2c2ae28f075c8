import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Mirror } from "../../src/cluster/mirror.ts";
import { namesInRoot } from "../../src/cluster/root-walk.ts";
import { Problems } from "../../src/problem.ts";
import { freshDatabase, lacksServer, queryAt } from "../support/databases.ts";
import { tempTree } from "../support/files.ts";
import { MiB, noise, openDatabase, release } from "./support.ts";

async function setUp(files = {}, local = {}) {
  const url = await freshDatabase("postgres");
  await release(url, files);
  const root = tempTree(local);
  const log = [];
  const open = () => new Mirror(root, (_, message) => log.push(message));
  const update = async (from = url) => {
    await using database = openDatabase(from);
    await open().update(database);
  };
  const read = (names) =>
    Object.fromEntries(names.map((name) => [name, name.endsWith("/") ? "" : readFileSync(join(root, name), "utf8")]));
  const setAside = () => [...new Bun.Glob(".cluster/set-aside/**").scanSync({ cwd: root, dot: true })];
  return {
    ...{ url, root, log, open, update },
    files: () => read(namesInRoot(root, new Problems())),
    setAside: () => Object.values(read(setAside())).sort(),
  };
}

describe.skipIf(lacksServer("postgres"))("a mirror", () => {
  test("takes new, changed, empty and removed files, and leaves the others untouched", async () => {
    const first = { "homes/a/same": "1", "homes/a/changed": "2", "homes/b/deep/gone": "3", "homes/c/": "" };
    const cluster = await setUp(first);
    await cluster.update();
    expect(cluster.files()).toEqual(first);
    const stampOfSame = () => statSync(join(cluster.root, "homes/a/same")).ctimeMs;
    const before = stampOfSame();
    await release(cluster.url, { "homes/a/changed": "", "homes/b/deep/gone": null, "homes/a/né 50%": "1" });
    await cluster.update();
    expect(cluster.files()).toEqual({
      "homes/a/same": "1",
      "homes/a/changed": "",
      "homes/a/né 50%": "1",
      "homes/c/": "",
    });
    expect([stampOfSame(), cluster.open().release, cluster.log]).toEqual([before, 2, []]);
  });

  test("gets a large file in chunks, which are stored once and go with their last name", async () => {
    const bytes = noise(2.5 * MiB);
    const cluster = await setUp({ "homes/a/big.zip": bytes, "homes/b/big.zip": bytes });
    const chunks = async () =>
      (await queryAt(cluster.url, "SELECT length(bytes) FROM copal_chunks ORDER BY position")).map((it) => it.length);
    await release(cluster.url, { "homes/a/big.zip": null });
    expect(await chunks()).toEqual([MiB, MiB, MiB / 2]);
    await cluster.update();
    expect(readFileSync(join(cluster.root, "homes/b/big.zip")).equals(bytes)).toBe(true);
    await release(cluster.url, { "homes/b/big.zip": null });
    expect(await chunks()).toEqual([]);
  });

  test.each([
    ["changed", "UPDATE copal_chunks SET bytes = 'wrong' WHERE bytes = 'fresh'"],
    ["missing", "DELETE FROM copal_chunks WHERE bytes = 'fresh'"],
  ])("takes nothing of a release with a %s chunk, until the file is stored again", async (_, damage) => {
    const cluster = await setUp({ "homes/a/one": "old" });
    await cluster.update();
    await release(cluster.url, { "homes/a/one": "new", "homes/a/two": "fresh" });
    await queryAt(cluster.url, damage);
    await expect(cluster.update()).rejects.toThrow("homes/a/two is damaged");
    expect([cluster.files(), cluster.open().release]).toEqual([{ "homes/a/one": "old" }, 1]);
    await release(cluster.url, { "homes/a/two": "fresh" });
    await cluster.update();
    expect(cluster.files()).toEqual({ "homes/a/one": "new", "homes/a/two": "fresh" });
  });

  test("refuses a name that would leave the root", async () => {
    const cluster = await setUp({ "homes/a/one": "1" });
    await queryAt(cluster.url, "UPDATE copal_files SET name = '../outside'");
    await expect(cluster.update()).rejects.toThrow('"../outside" cannot be the name of a file');
    expect(existsSync(join(cluster.root, "../outside"))).toBe(false);
  });

  test("keeps what the root had: in place if it is not in the way, and else set aside", async () => {
    const files = { "homes/a/equal": "same", "homes/a/other": "theirs", "homes/b/file": "b", "homes/a/folder": "f" };
    const local = {
      "homes/a/equal": "same",
      "homes/a/other": "mine",
      "homes/b": "no folder",
      "homes/a/folder/inner": "inner",
    };
    const cluster = await setUp(files, { ...local, "homes/z/own.zip": "own" });
    await cluster.update();
    expect(cluster.files()).toEqual({ ...files, "homes/z/own.zip": "own" });
    expect(cluster.setAside()).toEqual(["inner", "mine", "no folder"]);
    expect([cluster.open().strays(), cluster.log.length]).toEqual([["homes/z/own.zip"], 3]);
  });

  test("notices files that were edited or deleted here, puts them back, and keeps the edit", async () => {
    const files = { "homes/a/one": "1", "homes/a/two": "2" };
    const cluster = await setUp(files);
    await cluster.update();
    expect(cluster.open().isIntact()).toBe(true);
    writeFileSync(join(cluster.root, "homes/a/one"), "edited");
    rmSync(join(cluster.root, "homes/a/two"));
    expect(cluster.open().isIntact()).toBe(false);
    await cluster.update();
    expect([cluster.files(), cluster.setAside()]).toEqual([files, ["edited"]]);
  });

  test("deletes nothing when it is pointed at another, empty database", async () => {
    const cluster = await setUp({ "homes/a/one": "1" });
    await cluster.update();
    await cluster.update(await freshDatabase("postgres"));
    expect([cluster.files(), cluster.open().strays()]).toEqual([{ "homes/a/one": "1" }, ["homes/a/one"]]);
  });

  test("follows a database that has lost its last commits, and keeps what those held", async () => {
    const cluster = await setUp({ "homes/a/one": "1" });
    await release(cluster.url, { "homes/a/lost": "only copy" });
    await cluster.update();
    await queryAt(
      cluster.url,
      "DELETE FROM copal_files WHERE name = 'homes/a/lost'; UPDATE copal_head SET release = 1",
    );
    await release(cluster.url, { "homes/a/two": "2" });
    await cluster.update();
    expect([cluster.files(), cluster.setAside()]).toEqual([{ "homes/a/one": "1", "homes/a/two": "2" }, ["only copy"]]);
  });

  test("is shared by processes that update at once", async () => {
    const files = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`homes/a/${index}`, `${index}`]));
    const cluster = await setUp(files);
    await Promise.all([cluster.update(), cluster.update(), cluster.update()]);
    expect([cluster.files(), cluster.log]).toEqual([files, []]);
  });

  test("knows its files again when its record is damaged, and refuses a record of a newer format", async () => {
    const cluster = await setUp({ "homes/a/one": "1" }, { "homes/a/one": "1", ".cluster/release.json": '{"form' });
    await cluster.update();
    expect([cluster.open().isIntact(), cluster.log]).toEqual([true, []]);
    writeFileSync(join(cluster.root, ".cluster/release.json"), '{"format":2}');
    expect(cluster.open).toThrow("upgrade copal");
  });

  test("refuses tables of a newer version", async () => {
    const cluster = await setUp();
    await queryAt(cluster.url, "UPDATE copal_schema SET version = 99 WHERE name = 'cluster'");
    await expect(cluster.update()).rejects.toThrow(/version 99.*upgrade copal/);
  });
});
