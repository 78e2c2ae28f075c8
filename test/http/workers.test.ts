import { expect, test } from "bun:test";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { siteZip, webApps } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { copal, request, startServer, until } from "../support/server.ts";

/** Other systems give every connection to one of the sockets that share a port. */
const onLinux = test.if(process.platform === "linux");

const COUNTER = `<application><event name="application_queryNextPage" language="javascript"><![CDATA[
  if (event.getQueryParam("fail")) throw new Error("as asked");
  globalThis.count = (globalThis.count ?? 0) + 1;
  event.returnSource(String(globalThis.count));
]]></event></application>`;

const zipSaying = (text) => siteZip("site-1", text, { "apps/count/application.xml": COUNTER });
const times = (count, make) => Promise.all(Array.from({ length: count }, make));

async function serve() {
  const cwd = tempTree({
    "root/homes/acme/site.zip": zipSaying("old"),
    "root/homes/acme/web-apps.xml": webApps(["/", "site", "site"], ["/count", "count", "site"]),
    "resin.conf": `<resin><cluster resource-root="root"><host id="">
      <access-log path="access.log" format="%U %s"/>
      <web-app id="/staff" account="acme" root-directory="staff">
        <security-constraint><auth-constraint role-name="*"/></security-constraint>
        <login-config auth-method="BASIC"/>
      </web-app>
    </host></cluster></resin>`,
    "staff/index.html": "staff",
  });
  const server = await startServer(["--conf", "resin.conf", "--workers", "3", "--admin-port", "0"], { cwd });
  const metric = async (name) => {
    const { text } = await request(server.adminPort, "/metrics");
    return Number(
      text
        .split("\n")
        .find((line) => line.startsWith(`copal_${name} `))
        ?.split(" ")
        .at(-1),
    );
  };
  const children = (role) => {
    const listed = Bun.spawnSync(["ps", "-o", "pid=,args=", "--ppid", `${server.process.pid}`]).stdout.toString();
    return listed.split("\n").flatMap((line) => (line.split(" ").includes(role) ? [Number.parseInt(line, 10)] : []));
  };
  const texts = async (path = "/") => new Set(await times(30, async () => (await server.get(path)).text));
  return { ...server, cwd, metric, children, texts };
}

const FILES = 'requests_total{kind="file",code="2xx"}';
const isRunning = (pid) =>
  Bun.spawnSync(["ps", "-o", "stat=", "-p", `${pid}`])
    .stdout.toString()
    .match(/^[^Z]/) !== null;

onLinux("workers share one port, one engine, one session, one log and one set of metrics", async () => {
  await using server = await serve();
  expect(await server.texts()).toEqual(new Set(["old"]));
  expect([server.children("worker").length, await server.metric("workers"), await server.metric(FILES)]).toEqual([
    3, 3, 30,
  ]);

  const cookie = (await server.get("/count")).headers["set-cookie"][0].split(";")[0];
  const counts = await times(30, async () => Number((await server.get("/count", { headers: { cookie } })).text));
  expect(counts.sort((a, b) => a - b)).toEqual(Array.from({ length: 30 }, (_, index) => index + 2));
  expect([server.children("engine").length, await server.metric("engines")]).toEqual([1, 1]);

  expect((await server.get("/count?fail=1")).status).toBe(500);
  await until(() => server.output().includes("as asked"));
  expect(await server.stop()).toBe(0);
  expect(readFileSync(`${server.cwd}/access.log`, "utf8").match(/^\/(count)? \d+$/gm)).toHaveLength(62);
});

onLinux("every worker signs the same users in", async () => {
  await using server = await serve();
  await copal(["user", "add", "joe", "--account", "acme"], { cwd: server.cwd, stdin: "a long password" });
  const headers = { authorization: `Basic ${btoa("joe:a long password")}` };
  for (let turn = 0; turn < 15; turn++) expect((await server.get("/staff/", { headers })).text).toBe("staff");
  expect((await server.get("/staff/")).status).toBe(401);
});

onLinux("a change reaches every worker, and its problems are logged once", async () => {
  await using server = await serve();
  writeFileSync(`${server.cwd}/new.zip`, zipSaying("new"));
  writeFileSync(`${server.cwd}/root/homes/acme/bad.zip`, "");
  renameSync(`${server.cwd}/new.zip`, `${server.cwd}/root/homes/acme/site.zip`);
  await until(async () => Bun.deepEquals(await server.texts(), new Set(["new"])));
  await until(() => server.output().includes("bad.zip"));
  expect(server.output().match(/bad\.zip/g)).toHaveLength(1);
});

onLinux.each(["SIGKILL", "SIGTERM"])("a worker that gets %s is replaced, and its counts are kept", async (signal) => {
  await using server = await serve();
  await server.texts();
  expect(await server.metric(FILES)).toBe(30);
  const before = server.children("worker");
  for (const pid of before) process.kill(pid, signal);
  await until(() => server.children("worker").filter((pid) => !before.includes(pid)).length === 3);
  await until(() => server.get("/missing").catch(() => false));
  expect([await server.texts(), await server.metric(FILES)]).toEqual([new Set(["old"]), 60]);
});

onLinux("workers end with the main process, even when it is killed", async () => {
  const server = await serve();
  const workers = server.children("worker");
  expect(workers.filter(isRunning)).toHaveLength(3);
  await server.stop("SIGKILL");
  await until(() => !workers.some(isRunning));
});

onLinux("workers do not share the port of another server", async () => {
  await using server = await serve();
  const args = ["serve", "--root", "root", "--address", "127.0.0.1", "--port", `${server.port}`, "--workers", "2"];
  expect(await copal(args, { cwd: server.cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("in use"),
  });
});
