import { randomBytes } from "node:crypto";
import { renameSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { assemblyZip } from "../test/support/assemblies.ts";
import { removeTempTrees } from "../test/support/files.ts";
import { request, until } from "../test/support/server.ts";
import { formatFinding, isMet, median, TABLE_HEAD, whole } from "./report.ts";
import { SMALL, SMALL_PATH, smallRoot, times } from "./roots.ts";
import { childrenOf, descriptorCount, residentSize, startCopal } from "./servers.ts";
import { runWrk } from "./wrk.ts";

const SECONDS = Number(process.argv[2] ?? 600);
const LARGE = { content: randomBytes(16 * 1024 * 1024), stored: true };

/** What a bad client sends before it stops, reading nothing. */
const HALF_REQUESTS = [
  "",
  "GET /css/sm",
  "GET /css/large.bin HTTP/1.1\r\nHost: localhost\r\n\r\n",
  "POST /page HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100000\r\n\r\nname=",
  "GET /scripted HTTP/1.1\r\nHost: localhost\r\n\r\n",
];

try {
  const root = smallRoot();
  await using server = await startCopal("--root", root);
  const end = performance.now() + SECONDS * 1000;
  const repeat = async (pause: number, work: (turn: number) => unknown): Promise<number> => {
    let turn = 0;
    for (; performance.now() < end; await Bun.sleep(pause)) await work(turn++);
    return turn;
  };
  const reload = async (turn: number): Promise<void> => {
    const files = {
      [`resources${SMALL_PATH}`]: SMALL,
      "resources/css/turn.css": `${turn}`,
      "resources/css/large.bin": LARGE,
    };
    writeFileSync(`${root}/theme.new`, assemblyZip("theme-1", files));
    renameSync(`${root}/theme.new`, `${root}/assemblies/theme.zip`);
    await until(async () => (await request(server.port, "/css/turn.css")).text === `${turn}`, "a reload");
  };
  const misbehave = (turn: number): void => {
    const socket = connect(server.port, "127.0.0.1")
      .on("error", () => {})
      .pause();
    socket.write(HALF_REQUESTS[turn % HALF_REQUESTS.length] ?? "");
    setTimeout(() => socket.destroy(), turn % 2 === 0 ? 1 : 3000);
  };
  const miss = async (): Promise<void> => {
    const replies = await Promise.all(
      times(20, () => fetch(`${server.url}/${crypto.randomUUID()}`, { method: "HEAD" })),
    );
    if (replies.some(({ status }) => status !== 404)) throw new Error("A missing file was not a 404");
  };
  const samples: Record<string, number>[] = [];
  const sample = (): number =>
    samples.push({
      "MiB of the front": residentSize(server.pid),
      "MiB of its engine": childrenOf(server.pid).reduce((sum, pid) => sum + residentSize(pid), 0),
      "Descriptors of the front": descriptorCount(server.pid),
    });
  const paths = [...times(8, () => SMALL_PATH), "/", "/page", "/scripted"];

  await reload(-1);
  const [{ perSecond }, reloads, clients, misses] = await Promise.all([
    runWrk({ server, asks: paths.map((path) => ({ path, isRight: () => true })) }, SECONDS),
    repeat(1000, reload),
    repeat(30, misbehave),
    repeat(50, miss),
    repeat(1000, sample),
  ]);
  console.log(`${SECONDS} s: ${whole(perSecond * SECONDS)} requests, none failed; ${whole(reloads)} reloads,`);
  console.log(`${whole(clients)} slow or vanishing clients, ${whole(misses * 20)} distinct 404s\n\n${TABLE_HEAD}`);
  // Nothing has settled in the first quarter, so the second is the mark for the last.
  const share = (quarter: number): number => Math.round((samples.length * quarter) / 4);
  for (const name of Object.keys(samples[0] ?? {})) {
    const inQuarter = (quarter: number): number =>
      median(samples.slice(share(quarter - 1), share(quarter)).map((it) => it[name] ?? 0));
    const detail = [1, 2, 3, 4].map((quarter) => whole(inQuarter(quarter))).join(", ");
    const finding = {
      work: `${name}, last quarter to second`,
      value: inQuarter(4) / inQuarter(2),
      atMost: 1.1,
      detail,
    };
    console.log(formatFinding(finding));
    if (!isMet(finding)) process.exitCode = 1;
  }
} finally {
  removeTempTrees();
}
