import * as v from "valibot";
import { parseAuthority } from "../../config/host-name.ts";
import { operation, takeBytes } from "../../languages/javascript/basics.ts";
import type { FetchedHead } from "../../languages/javascript/servlets/guest/fetch.ts";
import type { TaskResult } from "../../languages/javascript/servlets/task-table.ts";
import type { TaskContext, Tasks } from "../../languages/javascript/servlets/tasks.ts";
import { limitName } from "../../limits.ts";
import { CopalError, messageOf } from "../../problem.ts";
import type { AccountSettings } from "../settings.ts";
import { HEADERS } from "./headers.ts";

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const STANDARD_PORTS: Readonly<Record<string, number>> = { "http:": 80, "https:": 443 };
const METHOD = v.pipe(v.string(), v.regex(/^[A-Z-]+$/), v.notValues(["CONNECT", "TRACE"]));
const REDIRECT_MODE = v.picklist(["follow", "manual", "error"]);

type Settings = Pick<AccountSettings, "account" | "outboundHosts" | "limits">;

interface Outgoing {
  readonly url: URL;
  readonly method: string;
  readonly headers: [string, string][];
  readonly body: Uint8Array | undefined;
}

/** Whether one of `name`, `name:port` or `*.name` covers the URL. Without a port it means the scheme's own. */
export function isAllowed(url: URL, hosts: readonly string[]): boolean {
  const standardPort = STANDARD_PORTS[url.protocol];
  const target = standardPort === undefined ? undefined : parseAuthority(url.host);
  if (!target) return false;
  return hosts.some((host) => {
    const allowed = parseAuthority(host.replace(/^\*\./, ""));
    if (!allowed || (allowed.port ?? standardPort) !== (target.port ?? standardPort)) return false;
    return host.startsWith("*.") ? target.name.endsWith(`.${allowed.name}`) : target.name === allowed.name;
  });
}

export function outboundTasks(settings: Settings): Tasks {
  return {
    fetch: operation(
      [v.pipe(v.string(), v.url()), METHOD, HEADERS, REDIRECT_MODE],
      (context: TaskContext, url, method, headers, mode) => {
        const bytes = takeBytes(context);
        const outgoing = { url: new URL(url), method, headers, body: bytes.length > 0 ? bytes : undefined };
        return follow(outgoing, mode, context.signal, settings);
      },
    ),
  };
}

/** Follows redirects itself, so that each step has to be allowed. */
async function follow(
  first: Outgoing,
  mode: v.InferOutput<typeof REDIRECT_MODE>,
  signal: AbortSignal,
  settings: Settings,
): Promise<TaskResult> {
  for (let outgoing = first, steps = 0; steps <= MOST_REDIRECTS; steps++) {
    const response = await send(outgoing, signal, settings);
    const { status, statusText } = response;
    const location = REDIRECTS.includes(status) && mode !== "manual" ? response.headers.get("location") : null;
    if (location === null) {
      // The body is handed over decoded.
      const headers = [...response.headers].filter(([name]) => !/^content-(encoding|length)$/.test(name));
      const value: FetchedHead = { status, statusText, headers, url: outgoing.url.href, redirected: steps > 0 };
      return { value, bytes: [await readBody(response, outgoing.url, settings)] };
    }
    await response.body?.cancel();
    if (mode === "error") throw new CopalError(`Cannot fetch from ${outgoing.url.host}: it redirects`);
    outgoing = redirected(outgoing, status, new URL(location, outgoing.url));
  }
  throw new CopalError(`Cannot fetch from ${first.url.host}: there are more than ${MOST_REDIRECTS} redirects`);
}

async function send({ url, ...init }: Outgoing, signal: AbortSignal, settings: Settings): Promise<Response> {
  if (!isAllowed(url, settings.outboundHosts)) {
    throw new CopalError(
      `Account "${settings.account}" may not fetch from ${url.protocol}//${url.host}. ` +
        "The operator allows HTTP hosts with <outbound> in the host mapping file",
    );
  }
  try {
    return await fetch(url, { ...init, signal, redirect: "manual" });
  } catch (error) {
    throw new CopalError(`Cannot fetch from ${url.host}: ${messageOf(error)}`);
  }
}

function redirected(from: Outgoing, status: number, url: URL): Outgoing {
  const becomesGet = status === 303 ? from.method !== "HEAD" : status < 303 && from.method === "POST";
  const headers = from.headers.filter(
    ([name]) =>
      !(becomesGet && name.startsWith("content-")) &&
      !(url.origin !== from.url.origin && (name === "authorization" || name === "cookie")),
  );
  return becomesGet ? { url, method: "GET", headers, body: undefined } : { ...from, url, headers };
}

async function readBody(response: Response, url: URL, { limits }: Settings): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > limits.requestBody) {
      const limit = `${limitName("requestBody")} limit of ${limits.requestBody} bytes`;
      throw new CopalError(`Cannot fetch from ${url.host}: its answer is larger than the ${limit}`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
