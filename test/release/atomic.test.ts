import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadConfiguration } from "../../src/config/load.ts";
import { prepareSite } from "../../src/http/site.ts";
import { lockRoot } from "../../src/release/lock.ts";
import { webApps } from "../support/assemblies.ts";
import { tempTree, writeTree } from "../support/files.ts";
import { fileOf, rootOf, site, treeOf } from "./support.ts";

const MAIN = join(import.meta.dir, "../../src/main.ts");
const URIS = ["/shop", "/bare", "/global"];
const claiming = (build) => site(`shop-${build}`, { "web-apps.xml": webApps(...URIS.map((uri) => [uri, "shop"])) });

/** One release here spans an archive, which a bare basename takes at once, and two mapping files. */
function spreadRoot(builds) {
  const current = `shop-${builds.at(-1)}`;
  return rootOf({
    ...Object.fromEntries(builds.map((build) => [`homes/acme/assemblies/shop-${build}.zip`, claiming(build)])),
    "homes/acme/web-apps.xml": webApps(["/shop", "shop", current], ["/bare", "shop", "shop"]),
    "homes/web-apps.xml": webApps(["/global", "shop", current, "acme"]),
  });
}

async function run(args, fault = "none 0") {
  const command = [process.execPath, "--preload", join(import.meta.dir, "faulty-disk.ts"), MAIN, ...args];
  const child = Bun.spawn(command, {
    cwd: tempTree(),
    env: { ...process.env, FAULT: fault },
    stdout: "pipe",
    stderr: "pipe",
  });
  const [stdout, stderr, status] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { stdout, stderr, status };
}

const CHANGES = {
  deploy: {
    builds: [1],
    args: ["deploy", fileOf(claiming(2))],
    from: "acme shop-1",
    to: "acme shop-2",
    redo: (at) => at.deploy(claiming(2)),
  },
  rollback: {
    builds: [1, 2],
    args: ["rollback", "shop"],
    from: "acme shop-2",
    to: "acme shop-1",
    redo: (at) => at.rollback("shop", { to: 1 }),
  },
  undeploy: {
    builds: [1, 2],
    args: ["undeploy", "shop"],
    from: "acme shop-2",
    to: undefined,
    redo: (at) => at.undeploy("shop").catch(() => {}),
  },
};

test.each([
  ["deploy", "kill"],
  ["deploy", "full"],
  ["rollback", "kill"],
  ["undeploy", "kill"],
])(
  "a %s that meets a %s at any step leaves the old release or the new, and the next command finishes the job",
  async (name, fault) => {
    const { builds, args, from, to, redo } = CHANGES[name];
    const untroubled = spreadRoot(builds);
    await redo(untroubled);
    const seen = [];
    for (let step = 1; ; step++) {
      const at = spreadRoot(builds);
      const { stdout, stderr, status } = await run([...args, "--account", "acme", ...at.args], `${fault} ${step}`);
      if (!stdout.includes("FAULT")) break;
      const served = await at.serving(...URIS);
      expect([URIS.map(() => from), URIS.map(() => to)]).toContainEqual(served);
      const isNew = served[0] === to;
      expect((await at.releases.list({})).history).toHaveLength(isNew ? 1 : 0);
      if (fault === "full") expect([status, /no space left/.test(stderr)]).toEqual(isNew ? [0, false] : [1, true]);
      seen.push(isNew);

      await redo(at);
      expect(treeOf(at.root)).toEqual(treeOf(untroubled.root));
      expect((await at.releases.list({})).history).toHaveLength(1);
    }
    expect([seen.at(0), seen.at(-1)]).toEqual([false, true]);
    expect(seen).toEqual(seen.toSorted());
  },
  300_000,
);

test("concurrent deploys queue, from one process and from several, and none is lost", async () => {
  const at = rootOf();
  const names = ["a", "b", "c", "d", "e", "f"];
  const bytesOf = (name) => site(`${name}-1`, { "web-apps.xml": webApps([`/${name}`, "shop"]) });
  const results = await Promise.all([
    at.deploy(Buffer.from("refused")).catch(() => 0),
    ...names.slice(0, 3).map((name) => at.deploy(bytesOf(name)).then(() => 0)),
    ...names
      .slice(3)
      .map((name) => run(["deploy", fileOf(bytesOf(name)), "--account", "acme", ...at.args]).then((it) => it.status)),
  ]);
  expect(results).toEqual([0, 0, 0, 0, 0, 0, 0]);
  expect(await at.serving(...names.map((name) => `/${name}`))).toEqual(names.map((name) => `acme ${name}-1`));
  expect((await at.releases.list({})).history).toHaveLength(6);
});

test("the lock has one holder at a time, even as idle holders remove its file", async () => {
  const root = join(tempTree(), "new/root");
  let [holders, most] = [0, 0];
  const hold = async () => {
    using _lock = await lockRoot(root, () => true);
    most = Math.max(most, ++holders);
    await Bun.sleep(5);
    holders--;
  };
  await hold();
  expect(existsSync(join(root, ".."))).toBe(false);
  await Promise.all(Array.from({ length: 12 }, hold));
  expect(most).toBe(1);
});

test("a load that a deploy cuts across is done again", async () => {
  const at = spreadRoot([1]);
  let deployed: Promise<unknown> | undefined;
  const { loader, engines } = prepareSite({
    readConfiguration: () => loadConfiguration({ overrides: { root: at.root } }),
    dev: false,
    clusterUrl: undefined,
    log() {},
    // The assemblies have been listed by the time that the first mapping file is read.
    overlay: (files) => ({
      ...files,
      mappings(name) {
        deployed ??= at.deploy(claiming(2));
        return deployed.then(() => files.mappings(name));
      },
    }),
  });
  const snapshot = await loader.load();
  expect(snapshot.roots[0].mounts.map(({ application }) => application?.assembly.build)).toEqual([2, 2, 2]);
  snapshot.release();
  await engines.close();
});

test("a journal or a history of a newer format, or a state directory that cannot be made, stops a deploy", async () => {
  const journal = rootOf({ ".copal/journal.json": '{"version":2}', ".copal/lock": "" });
  expect(await journal.refusal(() => journal.deploy(site("shop-1")))).toMatch(/newer copal/);
  const history = rootOf();
  await history.deploy(site("shop-1"));
  using file = new Database(join(history.state, "releases.sqlite"));
  file.run("PRAGMA user_version = 2");
  expect(await history.refusal(() => history.deploy(site("shop-2")))).toMatch(/version 2.*upgrade copal/);
  const blocked = rootOf();
  writeTree(join(blocked.state, ".."), { state: "a file" });
  expect(await blocked.refusal(() => blocked.deploy(site("shop-1")))).toMatch(/Check --state/);
});
