import { expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { siteZip, webApps } from "../support/assemblies.ts";
import { writeTree } from "../support/files.ts";
import { loadSite } from "../support/site.ts";

test("a deleted archive is waited for, unless a release command was at work", async () => {
  using site = await loadSite({
    "homes/a/a.zip": siteZip("site-1"),
    "homes/a/web-apps.xml": webApps(["/", "site", "site"]),
  });
  rmSync(`${site.folder}/homes/a/a.zip`);
  expect(await site.snapshot.sources.change()).toBe("deleted");
  writeTree(site.folder, { ".copal/lock": "" });
  expect(await site.snapshot.sources.change()).toBe("changed");
});
