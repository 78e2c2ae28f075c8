import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listNodes } from "../../src/cluster/nodes.ts";
import { staticRoot } from "../support/assemblies.ts";
import { freshDatabase, lacksServer, queryAt } from "../support/databases.ts";
import { tempTree } from "../support/files.ts";
import { copal, freePort, request, until } from "../support/server.ts";
import {
  allServe,
  openDatabase,
  PASSWORD,
  release,
  Shopper,
  shopRoot,
  spawnNode,
  startNode,
  startRelay,
} from "./support.ts";

async function clusterWith(files) {
  const url = await freshDatabase("postgres");
  await release(url, files);
  return url;
}

async function nodesOf(url) {
  await using database = openDatabase(url);
  return await listNodes(database.query);
}

describe.skipIf(lacksServer("postgres"))("a node", () => {
  test("makes the tables of an empty database, also when several start at once, and follows each release", async () => {
    const url = await freshDatabase("postgres");
    const starts = [startNode(url), startNode(url)];
    await using first = await starts[0];
    await using second = await starts[1];
    for (const text of ["one", "two"]) {
      await release(url, staticRoot({ "index.html": text }));
      await allServe([first, second], "/", text);
    }
    await until(async () => (await request(first.adminPort, "/metrics")).text.includes("copal_cluster_release 2\n"));
    expect(first.output()).toContain("Embedded application databases are per node");
    expect(first.output()).not.toMatch(/ERROR/);
  });

  test("is alive but neither ready nor listening until it has filled itself", async () => {
    using relay = await startRelay(await clusterWith(staticRoot({ "index.html": "filled" })), 0);
    await using node = spawnNode(relay.url);
    await until(async () => (await node.log()).includes("This node is not ready"));
    expect([await node.probe("/healthz"), await node.probe("/readyz")]).toEqual([200, 503]);
    await expect(request(node.port, "/")).rejects.toThrow("ECONNREFUSED");
    relay.allowance = Infinity;
    await until(async () => (await node.probe("/readyz")) === 200);
    expect((await request(node.port, "/")).text).toBe("filled");
    expect((await node.log()).match(/ERROR/g)).toHaveLength(1);
  });

  test("stops when asked to while it waits for its database", async () => {
    using relay = await startRelay(await freshDatabase("postgres"), 0);
    await using node = spawnNode(relay.url);
    await until(() => node.probe("/healthz"));
    expect(await node.stop()).toBe(0);
  });

  test.each([
    ["a wrong password", (url) => url.replace(PASSWORD, "wrong-pw"), "password authentication failed"],
    ["an unknown sslmode", (url) => `${url}?sslmode=sure`, "must be one of"],
    ["a database that does not exist", (url) => `${url}_not`, "does not exist"],
  ])("that is new ends with one line on %s", async (_, spoil, cause) => {
    const url = spoil(await freshDatabase("postgres"));
    const { status, stderr } = await copal(["serve", "--address", "127.0.0.1", "--port", "0"], {
      env: { COPAL_CLUSTER_URL: url },
    });
    expect([status, stderr.trim().split("\n")]).toEqual([1, [expect.stringContaining(cause)]]);
    expect(stderr).not.toContain("-pw");
  });

  test("goes on serving when the database falls silent, and catches up when it answers again", async () => {
    const url = await clusterWith(shopRoot(1));
    using relay = await startRelay(url);
    await using node = await startNode(relay.url);
    const shopper = new Shopper();
    await shopper.open(node.port);
    relay.allowance = 0;
    await release(url, shopRoot(2));
    await until(() => node.output().includes("goes on serving release 1"));
    expect(await shopper.answer(node.port, "first", { name: "Ada" })).toContain("Build 1 asks for city");
    expect((await request(node.adminPort, "/readyz")).status).toBe(200);
    relay.allowance = Infinity;
    await allServe([node], "/shop/build.txt", "2");
    expect(node.output()).not.toContain(PASSWORD);
  });

  test("keeps its release when the next is damaged, and tells the cluster why", async () => {
    const url = await clusterWith(staticRoot({ "index.html": "good" }));
    await using node = await startNode(url);
    await queryAt(
      url,
      `UPDATE copal_files SET hash = 'lost' WHERE name LIKE '%.zip';
      UPDATE copal_head SET release = 2, files_mark = gen_random_uuid()`,
    );
    const status = await until(async () => (await nodesOf(url)).find(({ problem }) => problem));
    expect(status).toMatchObject({
      release: 1,
      isCurrent: false,
      isLive: true,
      problem: expect.stringContaining("site.zip is damaged"),
    });
    expect(await node.text("/")).toBe("good");
    await release(url, staticRoot({ "index.html": "mended" }));
    await allServe([node], "/", "mended");
  });

  test("serves a file that a page from a node ahead of it names", async () => {
    const url = await clusterWith(shopRoot(1));
    await using node = await startNode(url);
    for (const build of [2, 3, 4]) {
      const text = `/* build ${build} */`;
      await release(url, shopRoot(build));
      expect(await node.text(`/shop/css/shop.${Bun.SHA256.hash(text, "hex").slice(0, 32)}.css`)).toBe(text);
    }
  });

  test("says which files of its root the cluster lacks, keeps them, and undoes edits to the others", async () => {
    const url = await clusterWith(staticRoot({ "index.html": "shared" }));
    await using node = await startNode(url, { folder: tempTree({ "resource-root/homes/joe/notes.txt": "mine" }) });
    await until(() => node.output().includes("The cluster does not have homes/joe/notes.txt"));
    const mappings = join(node.root, "homes/acme/web-apps.xml");
    writeFileSync(mappings, "<web-apps/>");
    await until(() => existsSync(mappings) && readFileSync(mappings, "utf8").includes("<URI>"));
    await allServe([node], "/", "shared");
    expect(readFileSync(join(node.root, "homes/joe/notes.txt"), "utf8")).toBe("mine");
  });

  test("is listed while it runs, as not live after a kill, once after a restart, and no more after a stop", async () => {
    const url = await clusterWith(staticRoot({}));
    const place = { folder: tempTree(), port: freePort() };
    await using killed = await startNode(url, place);
    const shows = (...expected) =>
      until(async () =>
        Bun.deepEquals(
          (await nodesOf(url)).map((it) => [it.release, it.isLive]),
          expected,
        ),
      );
    await shows([1, true]);
    await killed.stop("SIGKILL");
    await shows([1, false]);
    await using restarted = await startNode(url, place);
    await shows([1, true]);
    expect((await nodesOf(url))[0].name).toEndWith(`:${place.port}`);
    await restarted.stop();
    expect(await nodesOf(url)).toEqual([]);
  });
});
