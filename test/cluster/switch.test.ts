import { describe, expect, spyOn, test } from "bun:test";
import * as fs from "node:fs";
import { Mirror } from "../../src/cluster/mirror.ts";
import { siteZip, webApps } from "../support/assemblies.ts";
import { freshDatabase, lacksServer } from "../support/databases.ts";
import { tempTree } from "../support/files.ts";
import { loadSite } from "../support/site.ts";
import { openDatabase, release } from "./support.ts";

const releaseOf = (build) => ({
  [`homes/a/assemblies/one-${build}.zip`]: siteZip(`one-${build}`),
  [`homes/b/assemblies/two-${build}.zip`]: siteZip(`two-${build}`),
  [`assemblies/open-${build}.zip`]: siteZip(`open-${build}`),
  "homes/a/web-apps.xml": webApps(["/one", "site", `one-${build}`], ["/open", "site", "open"]),
  "homes/b/web-apps.xml": webApps(["/two", "site", `two-${build}`]),
});
const answersOf = (build) => ({ "/one/": `one-${build}`, "/two/": `two-${build}`, "/open/": `open-${build}` });

async function servedFrom(root) {
  using site = await loadSite({}, { root });
  return await site.answers(answersOf(0));
}

describe.skipIf(lacksServer("postgres"))("a switch of several files", () => {
  test("shows one whole release wherever it is cut short, and is finished without the database", async () => {
    const url = await freshDatabase("postgres");
    await using database = openDatabase(url);
    await release(url, releaseOf(1));
    const roots = Array.from({ length: 8 }, () => tempTree());
    for (const root of roots) await new Mirror(root, () => {}).update(database);
    await release(url, {
      ...Object.fromEntries(Object.keys(releaseOf(1)).map((name) => [name, null])),
      ...releaseOf(2),
    });

    const seen = [];
    for (const [allowed, root] of roots.entries()) {
      const { renameSync } = fs;
      let count = 0;
      const spy = spyOn(fs, "renameSync").mockImplementation((from, to) => {
        if (count++ === allowed) throw new Error("cut short");
        renameSync(from, to);
      });
      const log = [];
      const update = new Mirror(root, () => {}).update(database).finally(() => spy.mockRestore());
      const wasCut = await update.then(
        () => false,
        () => true,
      );
      seen.push([wasCut, await servedFrom(root)]);
      await new Mirror(root, (_, message) => log.push(message)).recover();
      expect([await servedFrom(root), log]).toEqual([answersOf(2), []]);
    }
    const [before, after] = [
      [true, answersOf(1)],
      [true, answersOf(2)],
    ];
    expect(seen).toEqual([before, before, before, before, before, after, after, [false, answersOf(2)]]);
  });
});
