import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { lacksServer, privateServer, queryAt } from "../support/databases.ts";
import { tempTree } from "../support/files.ts";
import { copal, freePort, request, until } from "../support/server.ts";
import { lacksNginx, startBalancer } from "./nginx.ts";
import { fileOf, MiB, noise, onCluster, PASSWORD, Shopper, shopZip, startNode, startRelay } from "./support.ts";

const SLOW = 180_000;
const THANKS = "thanks [Ada of Paris, es, [first, second, done]]";

describe.skipIf(lacksServer("postgres", { isPrivate: true }) || lacksNginx())("three nodes behind nginx", () => {
  let database = { url: "" };
  let balancer = { port: 0 };
  let build = 0;
  const nodes = [];
  const places = [];

  const deploy = (more = {}) =>
    onCluster(database.url, "deploy", fileOf(shopZip(++build, more)), "--account", "acme", "--wait");
  const builds = () => Promise.all(nodes.map(async (node) => Number(await node.text("/shop/build.txt"))));
  const listing = async () => JSON.parse(await onCluster(database.url, "list", "--json"));

  beforeAll(async () => {
    database = await privateServer("postgres");
    await deploy();
    for (let index = 0; index < 3; index++) {
      places[index] = { folder: tempTree(), port: freePort(), adminPort: freePort() };
      nodes[index] = await startNode(database.url, places[index]);
    }
    balancer = await startBalancer(nodes);
  }, SLOW);

  afterAll(async () => {
    await Promise.all([balancer, ...nodes].map((each) => each[Symbol.asyncDispose]?.()));
    await database[Symbol.asyncDispose]?.();
  }, SLOW);

  test("complete a form, each taking one step of it", async () => {
    const shopper = new Shopper();
    expect(await shopper.open(balancer.port)).toContain("asks for name");
    expect(await shopper.answer(balancer.port, "first", { name: "Ada" })).toContain("asks for city");
    expect(await shopper.answer(balancer.port, "second", { city: "Paris" })).toContain(THANKS);
    expect(new Set(shopper.replies.map(({ headers }) => headers["x-nodes"])).size).toBe(3);
  });

  test(
    "take deploys and a rollback under load, with no failed request, mixed page or lost form",
    async () => {
      const seen = new Set();
      let isLoading = true;
      const visit = async () => {
        while (isLoading) {
          const shopper = new Shopper();
          const page = await shopper.open(balancer.port);
          const [, href, shown] = /href="([^"]+)".*Build (\d+)/s.exec(page);
          const style = await request(balancer.port, href);
          await shopper.answer(balancer.port, "first", { name: "Ada" });
          const thanks = await shopper.answer(balancer.port, "second", { city: "Paris" });
          expect([style.text, thanks]).toEqual([`/* build ${shown} */`, expect.stringContaining(THANKS)]);
          // nginx names each node that it tried, so this also shows that it covered up no failure.
          for (const { headers } of [style, ...shopper.replies]) expect(headers["x-nodes"]).not.toContain(",");
          seen.add(Number(shown));
        }
      };
      const change = async () => {
        for (let count = 0; count < 3; count++) {
          expect(await deploy()).toContain("Served by 3 live nodes");
          expect(await builds()).toEqual([build, build, build]);
          await until(() => seen.has(build));
        }
        await onCluster(database.url, "rollback", "shop", "--account", "acme", "--wait");
        expect(await builds()).toEqual(Array(3).fill(build - 1));
      };
      const changing = change().finally(() => {
        isLoading = false;
      });
      const results = await Promise.allSettled([changing, visit(), visit(), visit(), visit()]);
      expect(results.flatMap(({ reason }) => reason ?? [])).toEqual([]);
    },
    SLOW,
  );

  test(
    "recover one that was killed in the middle of a copy",
    async () => {
      const [before] = await builds();
      const big = noise(8 * MiB);
      await nodes[2].stop();
      using relay = await startRelay(database.url, 4 * MiB);
      nodes[2] = await startNode(relay.url, places[2]);
      const deploying = deploy({ "apps/shop/resources/static/big.bin": { content: big, stored: true } });
      const staging = join(nodes[2].root, ".cluster/staging");
      const isHalfCopied = (name) =>
        name.endsWith(".part") && statSync(join(staging, name), { throwIfNoEntry: false })?.size >= MiB;
      await until(() => existsSync(staging) && readdirSync(staging).some(isHalfCopied), "part of the archive", 60_000);
      expect(await nodes[2].text("/shop/build.txt")).toBe(String(before));
      await nodes[2].stop("SIGKILL");
      expect(await deploying).toContain("Served by 2 live nodes");
      for (let count = 0; count < 3; count++)
        expect((await request(balancer.port, "/shop/build.txt")).text).toBe(String(build));

      // Cut off, it has the whole of the old release. Then it gets the whole of the new.
      relay.allowance = 0;
      nodes[2] = await startNode(relay.url, places[2]);
      expect(await nodes[2].text("/shop/build.txt")).toBe(String(before));
      await nodes[2].stop("SIGKILL");
      nodes[2] = await startNode(database.url, places[2]);
      expect((await nodes[2].get("/shop/big.bin")).bytes.equals(big)).toBe(true);
      expect(existsSync(staging)).toBe(false);
    },
    SLOW,
  );

  test(
    "serve and restart while the database is stopped, and have lost nothing when it is started",
    async () => {
      await onCluster(database.url, "user", "add", "ann", "--role", "ROOT_ADMIN", "--no-password");
      const token = (await onCluster(database.url, "user", "token", "create", "ann")).trim();
      const asAnn = (node, ...args) =>
        copal([...args, "--server", `http://127.0.0.1:${node.adminPort}`], { env: { COPAL_TOKEN: token } });
      const [early, late] = [new Shopper(), new Shopper()];
      for (const shopper of [early, late]) await shopper.open(nodes[0].port);
      await early.answer(nodes[1].port, "first", { name: "Ada" });
      await deploy();
      const { assemblies, history } = await listing();

      await database.stop();
      await late.answer(nodes[0].port, "first", { name: "Ada" });
      await nodes[1].stop("SIGKILL");
      nodes[1] = await startNode(database.url, places[1]);
      expect(await builds()).toEqual([build, build, build]);
      for (const node of nodes) expect((await request(node.adminPort, "/readyz")).status).toBe(200);
      expect((await asAnn(nodes[1], "user", "list")).stdout).toContain("ann");
      const next = ["deploy", fileOf(shopZip(build + 1)), "--account", "acme"];
      for (const { status, stderr } of [
        await copal([...next, "--cluster-url", database.url]),
        await asAnn(nodes[1], ...next),
      ]) {
        expect([status, stderr]).toEqual([
          1,
          expect.stringContaining("Cannot use the cluster's database at 127.0.0.1:"),
        ]);
        expect(stderr).not.toContain(PASSWORD);
      }

      await database.start();
      expect(await listing()).toMatchObject({ assemblies, history });
      const isStored = async ({ cookie }) =>
        (
          await queryAt(database.url, `SELECT record FROM copal_sessions WHERE id = '${/=(\w+)/.exec(cookie)[1]}'`)
        )[0].record.includes("Ada");
      await until(() => isStored(late));
      await deploy();
      expect(await builds()).toEqual([build, build, build]);
      for (const shopper of [early, late])
        expect(await shopper.answer(nodes[2].port, "second", { city: "Paris" })).toContain(THANKS);
      expect((await listing()).nodes.map(({ isCurrent, isLive }) => isCurrent && isLive)).toEqual([true, true, true]);
      for (const node of nodes) expect(node.output()).not.toContain(PASSWORD);
    },
    SLOW,
  );
});
