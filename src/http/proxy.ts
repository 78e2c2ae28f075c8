import type { Limits } from "../limits.ts";
import type { Log } from "../log.ts";
import { messageOf } from "../problem.ts";
import type { Target } from "../routing/target.ts";
import { HOP_HEADERS } from "./dynamic.ts";
import type { Exchange } from "./exchange.ts";
import { Refusal } from "./status.ts";

const turns = new WeakMap<readonly string[], number>();

/** Passes a request to the next backend in turn, and on to the others while they refuse the connection. */
export async function proxy(
  { backends, target }: Extract<Target, { kind: "proxy" }>,
  exchange: Exchange,
  origin: string,
  limits: Limits,
  log: Log,
): Promise<Response> {
  const { method, signal: clientLeft } = exchange.request;
  const request = { method, headers: headersFor(exchange, new URL(origin)), body: await exchange.body(limits) };
  const turn = turns.get(backends) ?? 0;
  turns.set(backends, (turn + 1) % backends.length);
  for (const backend of [...backends.slice(turn), ...backends.slice(0, turn)]) {
    // The deadline is for the headers alone, so that a long download or an event stream may go on.
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), limits.requestTime);
    try {
      const signal = AbortSignal.any([deadline.signal, clientLeft]);
      const reply = await fetch(backend + target, {
        ...request,
        signal,
        redirect: "manual",
        decompress: false,
        proxy: false,
      });
      return new Response(reply.body, { status: reply.status, headers: endToEnd(reply.headers) });
    } catch (error) {
      if (clientLeft.aborted) break;
      log(
        "ERROR",
        `The backend ${backend} ${deadline.signal.aborted ? "did not answer in time" : `failed: ${messageOf(error)}`}`,
      );
      if (deadline.signal.aborted) throw new Refusal(504);
      if (!/refused/i.test(String(Object(error).code))) break;
    } finally {
      clearTimeout(timer);
    }
  }
  throw new Refusal(502);
}

/** What the client claimed about its own origin is replaced by what we know. */
function headersFor({ request, clientAddress }: Exchange, { protocol, host }: URL): Headers {
  const headers = endToEnd(request.headers);
  for (const name of ["forwarded", "x-real-ip", "content-length", "expect"]) headers.delete(name);
  headers.set("host", host);
  headers.set("x-forwarded-for", clientAddress);
  headers.set("x-forwarded-host", host);
  headers.set("x-forwarded-proto", protocol.slice(0, -1));
  // Otherwise Bun would ask for encodings that the client may not know.
  if (!headers.has("accept-encoding")) headers.set("accept-encoding", "identity");
  return headers;
}

function endToEnd(given: Headers): Headers {
  const named = (given.get("connection") ?? "").toLowerCase().split(/\s*,\s*/);
  return new Headers([...given].filter(([name]) => !HOP_HEADERS.has(name) && !named.includes(name)));
}
