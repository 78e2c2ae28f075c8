import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { SqliteUserStore } from "../../src/admin/users/sqlite-store.ts";
import { namesInRoot } from "../../src/cluster/root-walk.ts";
import { Problems } from "../../src/problem.ts";
import { History } from "../../src/release/history.ts";
import { manifest, webApps } from "../support/assemblies.ts";
import { freshDatabase, lacksServer, queryAt } from "../support/databases.ts";
import { tempTree, writeTree } from "../support/files.ts";
import { copal, startServer } from "../support/server.ts";
import { release, Shopper, shopRoot, startNode } from "./support.ts";

const USER = {
  name: "ann",
  cookieKey: "key",
  signedOut: [],
  roles: [{ role: "ROOT_ADMIN" }],
  tokens: [],
  createdAt: 1,
};
const HISTORY = [1, 2].map((day) => ({
  id: `id-${day}`,
  time: `2030-01-0${day}T00:00:00.000Z`,
  actor: "ann",
  action: "deploy",
  summary: `Day ${day}`,
}));
const NOTES = "homes/joe/notes";

/** One machine with a zip, a directory assembly, an empty home, a user and a history. */
async function machine() {
  const folder = tempTree();
  writeTree(join(folder, "resource-root"), {
    ...shopRoot(1),
    [`${NOTES}/assembly.xml`]: manifest("notes-1"),
    [`${NOTES}/apps/site/resources/static/index.html`]: "notes",
    [`${NOTES}/apps/site/resources/static/.well-known/empty.txt`]: "",
    "homes/joe/web-apps.xml": webApps(["/notes", "site", "notes"]),
    "homes/new/": "",
  });
  const users = new SqliteUserStore(join(folder, "state"));
  await users.replaceAll([USER]).finally(() => users.close());
  new History(join(folder, "state")).add(...HISTORY);
  return folder;
}

async function contentsOf(folder) {
  const root = join(folder, "resource-root");
  const read = (name) => [name, name.endsWith("/") ? "" : readFileSync(join(root, name), "base64")];
  const users = new SqliteUserStore(join(folder, "state"));
  return {
    files: Object.fromEntries(namesInRoot(root, new Problems()).map(read)),
    users: await users.all().finally(() => users.close()),
    history: new History(join(folder, "state")).read(),
  };
}

const transfer = (url, cwd, ...args) => copal(["cluster", ...args, "--cluster-url", url], { cwd });

async function exported(url) {
  const folder = tempTree();
  expect(await transfer(url, folder, "export")).toMatchObject({ status: 0, stderr: "" });
  return folder;
}

describe.skipIf(lacksServer("postgres"))("copal cluster", () => {
  test("moves a machine in and out again whole, with a form that is half filled in", async () => {
    const [url, folder, shopper] = [await freshDatabase("postgres"), await machine(), new Shopper()];
    await using alone = await startServer([], { cwd: folder });
    await shopper.open(alone.port);
    await shopper.answer(alone.port, "first", { name: "Ada" });
    const { stdout } = await transfer(url, folder, "import");
    expect(stdout).toBe("Imported 6 files, 1 user, 2 history entries and 1 session. The cluster is at release 1\n");

    await using node = await startNode(url);
    expect(await node.text("/notes/")).toBe("notes");
    await shopper.answer(node.port, "second", { city: "Paris" });

    const backup = await exported(url);
    expect(await contentsOf(backup)).toEqual(await contentsOf(folder));
    await using restored = await startServer([], { cwd: backup });
    expect(await shopper.open(restored.port, "?next=done")).toContain("Ada of Paris");
  });

  test("lets the imported machine join with the root that it has, moving no file", async () => {
    const [url, folder] = [await freshDatabase("postgres"), await machine()];
    await transfer(url, folder, "import");
    await using node = await startNode(url, { folder });
    expect([await node.text("/notes/"), readdirSync(join(node.root, ".cluster"))]).toEqual(["notes", ["release.json"]]);
  });

  test("adds to what the cluster has, and a second import changes nothing", async () => {
    const [url, folder] = [await freshDatabase("postgres"), await machine()];
    await release(url, { "homes/old/context.xml": "<context/>" });
    await transfer(url, folder, "import");
    const again = JSON.parse((await transfer(url, folder, "import", "--json")).stdout);
    expect(again).toEqual({ release: 2, files: 0, users: 0, history: 0, sessions: 0, problems: [] });
    const { files, history } = await contentsOf(await exported(url));
    expect([Object.keys(files), history.length]).toEqual([
      expect.arrayContaining(["homes/old/context.xml", "homes/new/"]),
      2,
    ]);
  });

  test.each([
    ["homes/acme/web-apps.xml", (url) => release(url, { "homes/acme/web-apps.xml": "<web-apps/>", "homes/old/a": "" })],
    ["homes/joe", (url) => release(url, { "homes/joe": "a file" })],
    ["the user ann", (url) => copal(["user", "add", "ann", "--no-password", "--cluster-url", url])],
  ])(
    "imports nothing if the cluster has another version of %s, unless it is told to replace",
    async (name, prepare) => {
      const [url, folder] = [await freshDatabase("postgres"), await machine()];
      await prepare(url);
      const before = await contentsOf(await exported(url));
      const refusal = await transfer(url, folder, "import");
      expect([refusal.status, refusal.stderr]).toEqual([1, expect.stringContaining(`another version of ${name}\n`)]);
      expect(await contentsOf(await exported(url))).toEqual(before);
      await transfer(url, folder, "import", "--replace");
      expect(await contentsOf(await exported(url))).toEqual(await contentsOf(folder));
    },
  );

  test("follows the links that a server follows, and names what it leaves behind", async () => {
    const [url, folder] = [await freshDatabase("postgres"), await machine()];
    writeTree(folder, {
      "elsewhere/lib.zip": "library",
      "state/databases/acme.sqlite": "",
      [`resource-root/${NOTES}/.git/HEAD`]: "",
    });
    const links = {
      "homes/joe/lib.zip": "elsewhere/lib.zip",
      [`${NOTES}/again.xml`]: `resource-root/${NOTES}/assembly.xml`,
      [`${NOTES}/outside`]: "state/users.sqlite",
      [`${NOTES}/circle`]: `resource-root/${NOTES}`,
      "homes/joe/theirs.zip": "resource-root/homes/acme/assemblies/shop-1.zip",
      "homes/joe/dangling.zip": "nowhere",
    };
    for (const [name, target] of Object.entries(links))
      symlinkSync(join(folder, target), join(folder, "resource-root", name));
    const { stdout } = await transfer(url, folder, "import");
    expect(stdout.match(/[^/]+(?=: warning)/g)).toEqual([
      "dangling.zip",
      "circle",
      "outside",
      "theirs.zip",
      "databases",
    ]);
    const root = join(await exported(url), "resource-root");
    const copied = [...Object.keys(links), `${NOTES}/.git`].filter((name) => existsSync(join(root, name)));
    expect(copied).toEqual(["homes/joe/lib.zip", `${NOTES}/again.xml`]);
  });

  test("does not let a mistyped root replace the cluster", async () => {
    const { status, stderr } = await transfer(await freshDatabase("postgres"), tempTree(), "import", "--replace");
    expect([status, stderr]).toEqual([1, expect.stringContaining("This is no resource root")]);
  });

  test("exports over nothing, and leaves no half of a backup", async () => {
    const [url, folder] = [await freshDatabase("postgres"), await machine()];
    await transfer(url, folder, "import");
    expect(await transfer(url, folder, "export")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("not empty"),
    });
    await queryAt(url, "UPDATE copal_chunks SET bytes = 'nutes' WHERE bytes = 'notes'");
    const backup = tempTree();
    expect(await transfer(url, backup, "export")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("index.html is damaged"),
    });
    expect(readdirSync(backup, { recursive: true }).sort()).toEqual(["resource-root", "state"]);
  });
});
