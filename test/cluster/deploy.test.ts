import { describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { lockFiles } from "../../src/cluster/repository.ts";
import { siteZip, webApps } from "../support/assemblies.ts";
import { freshDatabase, lacksServer, queryAt } from "../support/databases.ts";
import { tempTree } from "../support/files.ts";
import { copal, request, until } from "../support/server.ts";
import { allServe, fileOf, onCluster, openDatabase, startNode } from "./support.ts";

const site = (identity, uri, options = {}) =>
  fileOf(siteZip(identity, identity, { "web-apps.xml": webApps([uri, "site"]) }, options));
const list = async (url) => JSON.parse(await onCluster(url, "list", "--json"));

/** Gives a function that runs a command through a node's admin port. */
async function adminOf(url) {
  await onCluster(url, "user", "add", "ann", "--role", "ROOT_ADMIN", "--no-password");
  const env = { COPAL_TOKEN: (await onCluster(url, "user", "token", "create", "ann")).trim() };
  return ({ adminPort }, ...args) => copal([...args, "--server", `http://127.0.0.1:${adminPort}`], { env });
}

describe.skipIf(lacksServer("postgres"))("in a cluster", () => {
  test("deploy, promote, rollback and undeploy need no node, and leave nothing on the machine", async () => {
    const [url, cwd, TMPDIR] = [await freshDatabase("postgres"), tempTree(), tempTree()];
    for (const args of [
      ["deploy", site("a-1", "/a"), "--account", "joe", "--sandbox"],
      ["deploy", site("a-2", "/a"), "--account", "joe", "--wait"],
      ["promote", "a", "--from", "joe", "--to", "acme"],
      ["rollback", "a", "--account", "joe"],
      ["undeploy", "a", "--account", "joe"],
    ]) {
      expect(await copal(args, { cwd, env: { COPAL_CLUSTER_URL: url, TMPDIR } })).toMatchObject({ status: 0 });
    }
    const { assemblies, history } = await list(url);
    expect(assemblies).toMatchObject([{ account: "acme", build: 2, status: "live" }]);
    expect(history.map(({ action }) => action)).toEqual(["undeploy", "rollback", "promote", "deploy", "deploy"]);
    expect([readdirSync(cwd), readdirSync(TMPDIR).filter((name) => name.startsWith("copal"))]).toEqual([[], []]);
    expect(await queryAt(url, "SELECT hash FROM copal_chunks EXCEPT SELECT hash FROM copal_files")).toEqual([]);
  });

  test("deploys from commands and from different nodes queue, and each sees the one before", async () => {
    const url = await freshDatabase("postgres");
    const through = await adminOf(url);
    await using left = await startNode(url);
    await using right = await startNode(url);
    await using database = openDatabase(url);
    const holder = await database.begin("write");
    await lockFiles(holder.query);
    const deploys = [
      through(left, "deploy", site("a-1", "/a"), "--account", "acme", "--wait"),
      through(right, "deploy", site("b-1", "/b"), "--account", "acme"),
      copal(["deploy", site("c-1", "/c"), "--account", "acme", "--cluster-url", url]),
      through(left, "deploy", site("x-1", "/contested"), "--account", "joe"),
      through(right, "deploy", site("y-1", "/contested"), "--account", "eve"),
    ];
    const waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'SELECT pg_try%'";
    await until(async () => (await queryAt(url, waiting)).length > deploys.length, "all to queue", 40_000);
    await holder[Symbol.asyncDispose]();
    const statuses = (await Promise.all(deploys)).map(({ status }) => status);
    expect([statuses.slice(0, 3), statuses.slice(3).sort()]).toEqual([
      [0, 0, 0],
      [0, 1],
    ]);
    for (const name of "abc") await allServe([left, right], `/${name}/`, `${name}-1`);
    await until(async () => (await through(left, "list")).stdout.match(/^\S+:\d+ +4 +current/gm)?.length === 2);
  });

  test("--root and --state beat the cluster in COPAL_CLUSTER_URL", async () => {
    const url = await freshDatabase("postgres");
    const place = { cwd: tempTree(), env: { COPAL_CLUSTER_URL: url } };
    await copal(["deploy", site("a-1", "/a"), "--account", "acme", "--root", "local"], place);
    await copal(["user", "add", "ann", "--role", "ROOT_ADMIN", "--no-password", "--state", "mine"], place);
    expect(readdirSync(place.cwd).sort()).toEqual(["local", "mine", "state"]);
    expect([(await list(url)).assemblies, await onCluster(url, "user", "list")]).toEqual([[], "No users\n"]);
  });

  test("a deploy that fails at its last statement leaves no archive, mapping or history", async () => {
    const url = await freshDatabase("postgres");
    await list(url);
    await queryAt(url, "ALTER TABLE copal_history ADD CHECK (false)");
    const { status } = await copal(["deploy", site("a-1", "/a"), "--account", "acme", "--cluster-url", url]);
    const left = await queryAt(url, "SELECT hash FROM copal_chunks UNION SELECT name FROM copal_files");
    expect([status, left]).toEqual([1, []]);
  });

  test("--wait gives up on a live node that cannot take the release, and says why", async () => {
    const url = await freshDatabase("postgres");
    await using node = await startNode(url);
    await Bun.write(join(node.root, ".cluster/staging"), "in the way");
    const args = ["deploy", site("a-1", "/a"), "--account", "acme", "--cluster-url", url, "--wait-timeout", "1"];
    expect(await copal(args)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`:${node.port} is at release 0`),
    });
    await until(async () => /behind .*staging/.test(await onCluster(url, "list")));
  });

  test("a node does not plan with a library that it alone has, and its root takes no deploy of its own", async () => {
    const url = await freshDatabase("postgres");
    const through = await adminOf(url);
    await using node = await startNode(url, {
      folder: tempTree({ "resource-root/assemblies/lib-1.zip": siteZip("lib-1") }),
    });
    const refused = await through(node, "deploy", site("a-1", "/a", { imports: ["lib,1,1"] }), "--account", "acme");
    expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining("lib")]);
    expect((await through(node, "deploy", site("b-1", "/b"), "--account", "acme")).status).toBe(0);
    const local = await copal(["deploy", site("c-1", "/c"), "--account", "acme", "--root", node.root]);
    expect([local.status, local.stderr]).toEqual([1, expect.stringContaining("a cluster's mirror")]);
  });

  test("a user who is added through one node is known to another at once, and no more once removed", async () => {
    const url = await freshDatabase("postgres");
    const through = await adminOf(url);
    await using left = await startNode(url);
    await using right = await startNode(url);
    await through(left, "user", "add", "joe", "--account", "acme", "--no-password");
    const authorization = `Bearer ${(await through(left, "user", "token", "create", "joe")).stdout.trim()}`;
    const status = async () =>
      (await request(right.adminPort, "/api/v1/releases", { headers: { authorization } })).status;
    expect(await status()).toBe(200);
    await through(left, "user", "remove", "joe");
    expect(await status()).toBe(401);
  });
});
