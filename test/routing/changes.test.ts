import { expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { siteZip, webApps } from "../support/assemblies.ts";
import { writeTree, zipOf } from "../support/files.ts";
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

test("a snapshot keeps none of the earlier ones in memory", async () => {
  const wars = Array.from({ length: 20 }, (_, index) => [
    `webapps/w${index}.war`,
    zipOf({ "WEB-INF/web.xml": "<web-app/>" }),
  ]);
  using site = await loadSite({
    ...Object.fromEntries(wars),
    "root/homes/acme/site.zip": siteZip("site-1"),
    "root/homes/acme/web-apps.xml": webApps(["/", "site", "site"]),
    "resin.conf":
      '<resin><cluster resource-root="root"><host id=""><web-app-deploy path="webapps"/></host></cluster></resin>',
  });
  const earlier = [];
  for (const [name, bytes] of wars) {
    earlier.push(new WeakRef(site.snapshot));
    writeTree(site.folder, {
      [name]: bytes,
      [`root/assemblies/${earlier.length}.zip`]: siteZip(`lib-${earlier.length}`),
    });
    await site.reload();
  }
  await Bun.sleep(1);
  Bun.gc(true);
  // The collector scans the stack conservatively, so a few may be spared.
  expect(earlier.filter((it) => it.deref()).length).toBeLessThan(5);
});
