import { renameSync, writeFileSync } from "node:fs";
import { zipSample } from "../scripts/sample.ts";
import { siteZip, staticRoot, webApps } from "../test/support/assemblies.ts";
import { tempTree } from "../test/support/files.ts";
import { request, until } from "../test/support/server.ts";
import { type Finding, median, whole } from "./report.ts";
import { manySites, SMALL, smallRoot, times } from "./roots.ts";
import { childrenOf, compileBareBun, type Running, residentSize, startCopal } from "./servers.ts";

const SETTLING = 2000;

interface Footprint {
  readonly time: number;
  readonly memory: number;
}

/** The median start time of several runs, and the memory of the last once it has been idle for a moment. */
async function footprintOf(start: () => Promise<Running>, runs: number): Promise<Footprint> {
  const startTimes: number[] = [];
  for (;;) {
    await using server = await start();
    if (startTimes.push(server.startTime) < runs) continue;
    await Bun.sleep(SETTLING);
    return { time: median(startTimes), memory: residentSize(server.pid) };
  }
}

function ratios(work: [string, string], ours: Footprint, base: Footprint, atMost: [number, number]): Finding[] {
  return (["time", "memory"] as const).map((key, index) => ({
    work: work[index] ?? "",
    value: ours[key] / base[key],
    atMost: atMost[index],
    detail: `${whole(ours[key])} and ${whole(base[key])} ${key === "time" ? "ms" : "MiB"}`,
  }));
}

export async function* startUp(): AsyncGenerator<Finding> {
  const conf = await zipSample(tempTree());
  const bare = await footprintOf(await compileBareBun(SMALL), 15);
  const ours = await footprintOf(() => startCopal("--conf", conf), 15);
  yield* ratios(["Start to first response, to a bare Bun server", "Idle memory, to the same"], ours, bare, [4, 2]);
}

export async function* engine(): AsyncGenerator<Finding> {
  const root = smallRoot();
  for (const [path, work] of [
    ["/page", "a page"],
    ["/scripted", "a page with a JavaScript event"],
  ] as const) {
    const footprints: Footprint[] = [];
    for (let run = 0; run < 5; run++) {
      await using server = await startCopal("--root", root);
      const began = performance.now();
      if ((await request(server.port, path)).status !== 200) throw new Error(`${path} failed: ${server.output()}`);
      const time = performance.now() - began;
      footprints.push({ time, memory: childrenOf(server.pid).reduce((sum, pid) => sum + residentSize(pid), 0) });
    }
    const detail = `${whole(median(footprints.map(({ memory }) => memory)))} MiB resident`;
    yield {
      work: `Milliseconds for a new engine to give ${work}`,
      value: Math.round(median(footprints.map(({ time }) => time))),
      detail,
    };
  }
}

const GROWTHS: Readonly<Record<string, [count: number, make: (count: number) => string[]]>> = {
  assemblies: [500, (count) => ["--conf", manySites(count).conf]],
  entries: [
    20_000,
    (count) => ["--root", tempTree(staticRoot(Object.fromEntries(times(count, (n) => [`d${n % 100}/f${n}.txt`, ""]))))],
  ],
  mappings: [
    5000,
    (count) => {
      const mappings = webApps(...times(count, (n) => [`/m${n}`, "site", "site"]));
      return ["--root", tempTree({ ...staticRoot({ a: "" }), "homes/acme/web-apps.xml": mappings })];
    },
  ],
};

export async function* growth(): AsyncGenerator<Finding> {
  for (const [name, [count, make]] of Object.entries(GROWTHS)) {
    const [fewer, more] = [make(count), make(count * 10)];
    const base = await footprintOf(() => startCopal(...fewer), 3);
    const ours = await footprintOf(() => startCopal(...more), 3);
    yield* ratios(
      [`Load time of ${whole(count * 10)} ${name}, to a tenth of them`, "Their memory"],
      ours,
      base,
      [12, 12],
    );
  }
}

export async function* oneChange(): AsyncGenerator<Finding> {
  const { folder, conf } = manySites(1000);
  await using server = await startCopal("--conf", conf);
  const bytesRead = async (): Promise<number> =>
    Number(/rchar: (\d+)/.exec(await Bun.file(`/proc/${server.pid}/io`).text())?.[1]);
  const [atStart, zip] = [await bytesRead(), `${folder}/root/homes/a7/site.zip`];
  writeFileSync(`${zip}.new`, siteZip("site-1", "changed"));
  const began = performance.now();
  renameSync(`${zip}.new`, zip);
  await until(async () => (await request(server.port, "/", { host: "a7.test" })).text === "changed");
  const seconds = (performance.now() - began) / 1000;
  const detail = `${whole(((await bytesRead()) - atStart) / 1024)} KiB read, and ${whole(atStart / 1024)} at the start`;
  yield { work: "Seconds until one changed zip of 1,000 is live", value: seconds, atMost: 2, detail };
}
