import { join } from "node:path";
import { tempTree } from "../test/support/files.ts";
import { request } from "../test/support/server.ts";
import { median } from "./report.ts";
import type { Running } from "./servers.ts";

export const CLIENT_CORE = "1";
const CONNECTIONS = 64;
const ROUNDS = 5;
const SECONDS = Number(process.env.BENCH_SECONDS ?? 2);
const MILLISECONDS: Readonly<Record<string, number>> = { us: 0.001, ms: 1, s: 1000 };

export interface Ask {
  readonly path: string;
  readonly host?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Default: 200. */
  readonly status?: number;
  /** Whether the body, once any gzip is undone, is the right one. */
  isRight(body: Buffer): boolean;
}

/** A server, and the requests that it gets in turn. */
export interface Load {
  readonly server: Running;
  readonly asks: readonly Ask[];
}

export interface Rate {
  readonly perSecond: number;
  /** In milliseconds. */
  readonly p99: number;
}

/** Checks every answer, warms each server up, and then has them take turns. Gives the medians. */
export async function compare<const Loads extends readonly Load[]>(
  ...loads: Loads
): Promise<{ [Index in keyof Loads]: Rate }> {
  for (const load of loads) {
    await checkAnswers(load);
    await runWrk(load, SECONDS);
  }
  const rounds: Rate[][] = loads.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, load] of loads.entries()) rounds[index]?.push(await runWrk(load, SECONDS));
  }
  return rounds.map((rates) => ({
    perSecond: median(rates.map(({ perSecond }) => perSecond)),
    p99: median(rates.map(({ p99 }) => p99)),
  })) as { [Index in keyof Loads]: Rate };
}

async function checkAnswers({ server, asks }: Load): Promise<void> {
  for (const { path, host, headers, status = 200, isRight } of asks) {
    const reply = await request(server.port, path, { host, headers });
    const body = reply.headers["content-encoding"] === "gzip" ? Buffer.from(Bun.gunzipSync(reply.bytes)) : reply.bytes;
    if (reply.status !== status || !isRight(body))
      throw new Error(`Wrong answer for ${path}: ${reply.status} ${body.subarray(0, 200)}`);
  }
}

/** Throws if any request fails. */
export async function runWrk({ server, asks }: Load, seconds: number): Promise<Rate> {
  const options = ["-t1", `-c${CONNECTIONS}`, `-d${seconds}s`, "--latency", "--timeout", "10s", "-s", scriptFor(asks)];
  const report = await Bun.$`taskset -c ${CLIENT_CORE} wrk ${options} ${server.url}`.text();
  const expectsErrors = asks.some(({ status = 200 }) => status >= 400);
  if (/Socket errors/.test(report) || (!expectsErrors && /Non-2xx/.test(report)))
    throw new Error(`Requests failed:\n${report}${server.output().slice(-2000)}`);
  const [, p99, unit = ""] = /99%\s+([\d.]+)(\w+)/.exec(report) ?? [];
  return {
    perSecond: Number(/Requests\/sec:\s+([\d.]+)/.exec(report)?.[1]),
    p99: Number(p99) * (MILLISECONDS[unit] ?? Number.NaN),
  };
}

function scriptFor(asks: readonly Ask[]): string {
  const texts = asks.map(({ path, host = "localhost", headers }) => {
    const lines = Object.entries({ host, ...headers }).map(([name, value]) => `${name}: ${value}\r\n`);
    return JSON.stringify(`GET ${path} HTTP/1.1\r\n${lines.join("")}\r\n`);
  });
  // A call into Lua for each request slows wrk to about the servers' own rate, so a lone request is made just once.
  const script =
    texts.length === 1
      ? `wrk.format = function() return ${texts[0]} end`
      : `local texts, at = {${texts.join(",\n")}}, 0
        function request() at = at % #texts + 1 return texts[at] end`;
  return join(tempTree({ "load.lua": script }), "load.lua");
}
