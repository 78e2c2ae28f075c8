import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import { tempTree } from "../test/support/files.ts";
import { request } from "../test/support/server.ts";
import { type Finding, median, whole } from "./report.ts";
import { SMALL, stylesheet, times } from "./roots.ts";
import { type Running, residentSize, startCopal } from "./servers.ts";
import { CLIENT_CORE } from "./wrk.ts";

const MiB = 1024 * 1024;
const SECONDS = 10;
const CLIENTS = 20;

/** Milliseconds for each of a series of requests for a small file, and the highest memory on the way. */
async function sample(server: Running, seconds: number): Promise<{ waits: number[]; peak: number }> {
  const waits: number[] = [];
  let peak = 0;
  for (const end = performance.now() + seconds * 1000; performance.now() < end; await Bun.sleep(20)) {
    const began = performance.now();
    if ((await request(server.port, "/small.css")).text !== SMALL) throw new Error("Wrong answer for the small file");
    waits.push(performance.now() - began);
    peak = Math.max(peak, residentSize(server.pid));
  }
  return { waits, peak };
}

export async function* slowDownloads(): AsyncGenerator<Finding> {
  const conf = '<resin><cluster><host id=""><web-app id="/" archive-path="site.zip"/></host></cluster></resin>';
  for (const [kind, level] of [
    ["stored", "-0"],
    ["deflated", "-1"],
  ]) {
    const folder = tempTree({ "resin.conf": conf, "small.css": SMALL });
    const [block, file] = [Buffer.from(stylesheet(MiB)), openSync(`${folder}/large.txt`, "w")];
    for (let written = 0; written < 1024; written++) writeSync(file, block);
    closeSync(file);
    const expected = await Bun.$`cksum < ${folder}/large.txt`.text();
    await Bun.$`zip -qm ${level} site.zip large.txt small.css`.cwd(folder);

    await using server = await startCopal("--conf", `${folder}/resin.conf`);
    const url = `${server.url}/large.txt`;
    const before = await sample(server, 1);
    if ((await Bun.$`sh -c ${`curl -s ${url} | cksum`}`.text()) !== expected) throw new Error("The download is wrong");
    const curl = ["curl", "-so", "/dev/null", "-w", "%{size_download}", "--limit-rate", "1M", "-m", `${SECONDS}`, url];
    const clients = times(CLIENTS, () => Bun.spawn(["taskset", "-c", CLIENT_CORE, ...curl]));
    const { waits, peak } = await sample(server, SECONDS);
    const sizes = await Promise.all(clients.map(async ({ stdout }) => Number(await stdout.text())));
    if (Math.min(...sizes) < MiB) throw new Error("A download stalled");
    rmSync(folder, { recursive: true });
    yield {
      work: `More MiB for ${CLIENTS} slow downloads of 1 GiB, ${kind}`,
      value: Math.round(peak - before.peak),
      atMost: 100,
      detail: `A small file meanwhile: median ${median(waits).toFixed(1)} ms, worst ${whole(Math.max(...waits))} ms`,
    };
  }
}
