// What each part of a cluster costs, for docs/scaling.md. COPAL_TEST_POSTGRES_URL names the server to measure.
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileOf, MiB, noise, release, Shopper, shopRoot, shopZip } from "../test/cluster/support.ts";
import { siteZip } from "../test/support/assemblies.ts";
import { freshDatabase, queryAt, removeDatabases } from "../test/support/databases.ts";
import { removeTempTrees, tempTree } from "../test/support/files.ts";
import { request } from "../test/support/server.ts";
import { median, whole } from "./report.ts";
import { EXECUTABLE, type Running, startCopal } from "./servers.ts";
import { compare, type Load } from "./wrk.ts";

const VISITORS = 256;
const RELEASES = 21;
const LARGE = 256;
const MANY = 1000;

const row = (work: string, figure: string): void => console.log(`| ${work} | ${figure} |`);
const seconds = (milliseconds: number): string => `${(milliseconds / 1000).toFixed(2)} s`;

async function clusterWith(files: object): Promise<string> {
  const url = await freshDatabase("postgres");
  await release(url, files);
  return url;
}

/** Each visitor asks for the form twice, with these values for its field. */
async function visits(server: Running, values: readonly string[]): Promise<Load> {
  const cookies: string[] = [];
  while (cookies.length < VISITORS) {
    const shopper = new Shopper();
    await shopper.open(server.port);
    cookies.push(shopper.cookie);
  }
  const asks = values.flatMap((value) =>
    cookies.map((cookie) => ({
      path: `/shop?name=${value}`,
      headers: { cookie },
      isRight: (body: Buffer) => body.includes(`value="${value}"`),
    })),
  );
  return { server, asks };
}

/** The median time of a request when there is one at a time, in milliseconds. */
async function latencyOf({ server, asks }: Load): Promise<number> {
  const times: number[] = [];
  for (const { path, headers } of asks) {
    const began = performance.now();
    await (await fetch(server.url + path, { headers, proxy: false })).bytes();
    times.push(performance.now() - began);
  }
  return median(times);
}

async function sessions(): Promise<void> {
  const url = await clusterWith(shopRoot(1));
  await using alone = await startCopal("--root", tempTree(shopRoot(1)));
  await using node = await startCopal("--cluster-url", url);
  const connections = async (): Promise<number> =>
    (
      await queryAt(
        url,
        "SELECT FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'",
      )
    ).length - 1;
  const idle = await connections();
  const loads = {
    "Form page, session unchanged, SQLite": await visits(alone, ["a", "a"]),
    "Form page, session changed, SQLite": await visits(alone, ["a", "b"]),
    "Form page, session unchanged, PostgreSQL": await visits(node, ["a", "a"]),
    "Form page, session changed, PostgreSQL": await visits(node, ["a", "b"]),
  };
  const rates = await compare(...Object.values(loads));
  for (const [index, [work, load]] of Object.entries(loads).entries())
    row(work, `${whole(rates[index]?.perSecond ?? 0)} a second; ${(await latencyOf(load)).toFixed(2)} ms alone`);
  const [{ size }] = await queryAt(url, "SELECT avg(pg_column_size(stored.*)) AS size FROM copal_sessions AS stored");
  row("A stored session of that form", `${whole(Number(size))} bytes`);
  row("Connections of a node", `${idle} idle; ${await connections()} with one busy engine`);
}

async function propagation(): Promise<void> {
  const url = await clusterWith(shopRoot(1));
  await using stack = new AsyncDisposableStack();
  const nodes: Running[] = [];
  while (nodes.length < 3) nodes.push(stack.use(await startCopal("--cluster-url", url)));
  const times: number[] = [];
  for (let build = 2; times.length < RELEASES; build++) {
    await Bun.sleep(Math.random() * 250);
    await release(url, shopRoot(build));
    const began = performance.now();
    for (const { port } of nodes)
      while ((await request(port, "/shop/build.txt")).text !== String(build)) await Bun.sleep(5);
    times.push(performance.now() - began);
  }
  row("From a commit until three nodes serve it", `${seconds(median(times))}; longest ${seconds(Math.max(...times))}`);
}

async function command(...args: string[]): Promise<string> {
  const began = performance.now();
  // A child's peak counts the memory of the process that forked it, so it is read from the child itself.
  const child = Bun.spawn([EXECUTABLE, ...args], { cwd: tempTree(), stdout: "ignore" });
  let peak = 0;
  for (; child.exitCode === null; await Bun.sleep(10)) peak = peakOf(child.pid) || peak;
  if (child.exitCode !== 0) throw new Error(`copal ${args[0]} failed`);
  return `${seconds(performance.now() - began)}; ${whole(peak)} MiB`;
}

function peakOf(pid: number): number {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
  } catch {
    return 0;
  }
}

async function filling(url: string): Promise<string> {
  await using node = await startCopal("--cluster-url", url);
  return `${seconds(node.startTime)}; ${whole(peakOf(node.pid))} MiB`;
}

async function mirroring(): Promise<void> {
  const large = await freshDatabase("postgres");
  const deploy = (url: string, zip: Uint8Array): Promise<string> =>
    command("deploy", fileOf(zip), "--account", "acme", "--cluster-url", url);
  row("A new node is ready, empty cluster", await filling(large));
  row("`deploy` of a small application", await deploy(large, shopZip(1)));
  const blob = { content: noise(LARGE * MiB), stored: true };
  row(`\`deploy\` of ${LARGE} MiB`, await deploy(large, shopZip(2, { "resources/blob": blob })));
  row(`A new node is ready, ${LARGE} MiB`, await filling(large));
  const libraries = Array.from({ length: MANY }, (_, index) => [
    `assemblies/lib${index}.zip`,
    siteZip(`lib${index}-1`),
  ]);
  const many = await clusterWith(Object.fromEntries(libraries));
  row(`A new node is ready, ${whole(MANY)} small archives`, await filling(many));
  row(`\`deploy\` of a small application beside them`, await deploy(many, shopZip(1)));
}

try {
  const [{ version, fsync }] = await queryAt(
    await freshDatabase("postgres"),
    "SELECT current_setting('server_version') AS version, current_setting('fsync') AS fsync",
  );
  console.log(
    `${cpus().length} cores of ${cpus()[0]?.model}, Bun ${Bun.version}, PostgreSQL ${version}, fsync ${fsync}`,
  );
  console.log("\n| Work | Measured |\n| --- | --- |");
  const parts = Object.entries({ sessions, propagation, mirroring });
  for (const [name, part] of parts) if (process.argv.length === 2 || process.argv.includes(name)) await part();
} finally {
  await removeDatabases();
  removeTempTrees();
}
