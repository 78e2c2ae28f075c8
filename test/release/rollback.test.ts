import { expect, test } from "bun:test";
import { assemblyZip, manifest, webApps } from "../support/assemblies.ts";
import { BADGE, BADGE_PAGE, rootOf, site, theme } from "./support.ts";

const THEMED = { imports: ["theme,1,1+"] };
const SHARED = { shared: true };

test("rollbacks walk back through the deploys, and a deploy or --to comes forward again", async () => {
  const at = rootOf();
  for (const build of [1, 2, 10]) await at.deploy(site(`shop-${build}`));
  const after = async (change) => change.then(() => at.serving("/shop")).then(([served]) => served);
  expect(await after(at.rollback("shop"))).toBe("acme shop-2");
  expect(await after(at.rollback("shop"))).toBe("acme shop-1");
  expect(await at.refusal(() => at.rollback("shop"))).toMatch(/no earlier build.*1, 2, 10/);
  expect(await after(at.rollback("shop", { to: 2 }))).toBe("acme shop-2");
  expect(await after(at.deploy(site("shop-10")))).toBe("acme shop-10");
  expect(await after(at.deploy(site("shop-1")))).toBe("acme shop-1");
  expect(await after(at.rollback("shop"))).toBe("acme shop-10");
  expect((await at.rollback("shop", { to: 10 })).status).toBe("unchanged");
});

test("zips dropped in by hand roll back with no history, under a bare basename and a pin alike", async () => {
  const at = rootOf({
    "homes/acme/one.zip": site("shop-1"),
    "homes/acme/two.zip": site("shop-2"),
    "homes/acme/web-apps.xml": webApps(["/shop", "shop", "shop"]),
    "homes/web-apps.xml": webApps(["/pinned", "shop", "shop-2", "acme"]),
  });
  await at.rollback("shop");
  expect(await at.serving("/shop", "/pinned")).toEqual(["acme shop-1", "acme shop-1"]);
  expect(at.read("homes/acme/web-apps.xml")).toBe(webApps(["/shop", "shop", "shop"]));
});

test("a library's rollback moves its importers back, and its number stays taken", async () => {
  const at = rootOf();
  for (const build of [1, 2]) await at.deploy(theme(`theme-${build}`), SHARED);
  await at.deploy(site("shop-1", {}, THEMED));
  expect(await at.refusal(() => at.rollback("theme"))).toMatch(/^not-found: .*--shared/);
  await at.rollback("theme", SHARED);
  expect(await at.serving("/shop")).toEqual(["acme shop-1 theme-1"]);
  expect(await at.refusal(() => at.deploy(theme("theme-2", { "a.txt": "" }), SHARED))).toMatch(/different content/);
  await at.deploy(theme("theme-2"), SHARED);
  expect(await at.serving("/shop")).toEqual(["acme shop-1 theme-2"]);
});

test("a home's only build of a library rolls back to the shared one behind it", async () => {
  const at = rootOf({ "assemblies/t.zip": theme("theme-1") });
  await at.deploy(site("shop-1", {}, THEMED));
  await at.deploy(theme("theme-2"));
  await at.rollback("theme");
  expect(await at.serving("/shop")).toEqual(["acme shop-1 theme-1"]);
});

test.each([
  ["names", site("shop-1", {}, { imports: ["theme,1,2+"] }), /Cannot resolve theme/],
  ["uses", assemblyZip("shop-1", BADGE_PAGE, THEMED), /would break acme\/shop\/shop/],
])("a library is not rolled back from under an importer that %s the newer build", async (_, importer, message) => {
  const at = rootOf({ "assemblies/1.zip": theme("theme-1"), "assemblies/2.zip": theme("theme-2", BADGE) });
  await at.deploy(importer);
  expect(await at.refusal(() => at.rollback("theme", SHARED))).toMatch(message);
});

test("undeploy is refused while something imports or serves the build, and then removes builds and URIs", async () => {
  const mine = "<web-apps>\n  <!-- mine -->\n</web-apps>\n";
  const at = rootOf({ "assemblies/t.zip": theme("theme-1"), "homes/acme/web-apps.xml": mine });
  for (const build of [1, 2]) await at.deploy(site(`shop-${build}`, {}, THEMED));
  expect(await at.refusal(() => at.undeploy("theme", SHARED))).toMatch(/^conflict: theme is imported by acme\/shop-2/);
  expect(await at.refusal(() => at.undeploy("shop-2"))).toMatch(/serves \/shop/);
  expect(await at.refusal(() => at.undeploy("shpo"))).toMatch(/^not-found: .*Did you mean .?shop/);
  await at.rollback("shop");
  await at.undeploy("shop");
  await at.undeploy("theme", SHARED);
  expect((await at.releases.list({})).assemblies).toEqual([]);
  expect([at.read("homes/acme/web-apps.xml"), at.has("homes/acme/assemblies/shop-2.zip.withdrawn")]).toEqual([
    mine,
    false,
  ]);
});

test("undeploy withdraws a folder and deletes none of it", async () => {
  const at = rootOf({ "assemblies/t/assembly.xml": manifest("theme-1") });
  await at.undeploy("theme", SHARED);
  expect((await at.releases.list({})).assemblies).toMatchObject([{ kind: "folder", status: "withdrawn" }]);
});

test("prune keeps what is served, imported or named for another host, and one build to roll back to with its imports", async () => {
  const at = rootOf({
    ...Object.fromEntries([1, 2, 3, 4].map((build) => [`assemblies/${build}.zip`, theme(`theme-${build}`)])),
    ...Object.fromEntries([1, 2, 3].map((build) => [`homes/acme/${build}.zip`, site(`shop-${build}`)])),
    "homes/acme/4.zip": site("shop-4", {}, { imports: ["theme,1,1"] }),
    "homes/acme/5.zip": site("shop-5", {}, THEMED),
    "homes/acme/web-apps.xml": webApps(["/shop", "shop", "shop-5"], ["/old", "shop", "shop-1"]),
    "homes/qa-web-apps.xml": webApps(["/shop", "shop", "shop-2", "acme"]),
  });
  const prune = async (request) => (await at.releases.prune({ actor: "ann", ...request })).summary;
  expect(await prune({})).toBe("Pruned theme-2, shop-3");
  expect(await prune({})).toBe("There is nothing to prune");
  expect(await prune({ keep: 0, shared: true })).toBe("Pruned theme-3");
  expect(await prune({ keep: 0 })).toBe("Pruned theme-1, shop-4");
  expect(await at.serving("/shop", "/old")).toEqual(["acme shop-5 theme-4", "acme shop-1"]);
});

test("no build is taken away while a mapping file cannot be read", async () => {
  const builds = Object.fromEntries([1, 2, 3].map((build) => [`homes/acme/${build}.zip`, site(`shop-${build}`)]));
  const at = rootOf({ ...builds, "homes/acme/web-apps.xml": "<web-apps><app>" });
  expect(await at.refusal(() => at.releases.prune({ actor: "ann" }))).toMatch(/Mend the mapping file/);
  expect(await at.refusal(() => at.rollback("shop"))).toMatch(/Mend the mapping file/);
  expect(await at.refusal(() => at.undeploy("shop-1"))).toMatch(/Mend the mapping file/);
});

test("the listing says what uses each build, and shows one account nothing of another", async () => {
  const at = rootOf({ "assemblies/t.zip": theme("theme-1") });
  await at.deploy(site("shop-1", {}, THEMED));
  await at.deploy(site("shop-1", {}, THEMED), { account: "joe", sandbox: true });
  expect((await at.releases.list({})).assemblies).toMatchObject([
    { basename: "theme", status: "live", importedBy: ["acme/shop-1", "joe/shop-1"] },
    { account: "acme", uris: ["/shop"], imports: ["theme-1"] },
    { account: "joe", uris: ["/~joe/shop"] },
  ]);
  const own = await at.releases.list({ account: "acme", shared: true });
  expect([own.assemblies.length, own.history.length, JSON.stringify(own).includes("joe")]).toEqual([2, 1, false]);
});
