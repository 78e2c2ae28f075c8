import { oneLine } from "../../log.ts";
import type { Exchange } from "../exchange.ts";
import type { RequestTarget } from "../request-target.ts";

export interface Access {
  readonly exchange: Exchange;
  readonly response: Response;
  readonly target: RequestTarget;
  /** Milliseconds until the response began. */
  readonly elapsed: number;
}

type Field = (access: Access, name: string) => string | number | null | undefined;

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

const pathAndQuery = ({ exchange }: Access): string => exchange.url.replace(/^https?:\/\/[^/]*/, "");
const bytesSent = ({ exchange, response }: Access): number =>
  exchange.request.method === "HEAD" ? 0 : Number(response.headers.get("content-length"));

/** Resin's format codes. `%S` and `%{name}n` have no value here: a session's id is a secret. */
const FIELDS: Readonly<Record<string, Field>> = {
  h: ({ exchange }) => exchange.clientAddress,
  u: ({ exchange }) => exchange.user?.name,
  t: () => commonLogTime(new Date().toISOString()),
  r: (access) => `${access.exchange.request.method} ${pathAndQuery(access)} HTTP/1.1`,
  m: ({ exchange }) => exchange.request.method,
  s: ({ response }) => response.status,
  b: (access) => bytesSent(access) || undefined,
  U: (access) => pathAndQuery(access).replace(/\?.*/, ""),
  v: ({ target }) => target.authority.name,
  T: ({ elapsed }) => Math.round(elapsed / 1000),
  D: ({ elapsed }) => Math.round(elapsed * 1000),
  i: ({ exchange }, name) => exchange.request.headers.get(name),
  o: ({ response }, name) => response.headers.get(name),
  c: ({ exchange }, name) => new Bun.CookieMap(exchange.request.headers.get("cookie") ?? "").get(name),
};

/** Compiles a format, or `json`, into a function that gives one line whatever the client sent. */
export function compileFormat(format: string): (access: Access) => string {
  if (format === "json") return (access) => oneLine(JSON.stringify(recordOf(access)));
  const parts = format
    .split(/(%[<>]?(?:\{[\w!#$&'*+.^`|~-]+\})?[a-zA-Z%])/)
    .map((text, index): ((access: Access) => string) => {
      if (index % 2 === 0 || text === "%%") return () => text.replace("%%", "%");
      const field = FIELDS[text.slice(-1)];
      const name = /\{(.*)\}/.exec(text)?.[1] ?? "-";
      return (access) => oneLine(String(field?.(access, name) ?? "-").replace(/["\\]/g, "\\$&"));
    });
  return (access) => parts.map((part) => part(access)).join("");
}

function recordOf(access: Access): object {
  const { exchange, response, target, elapsed } = access;
  const { method, headers } = exchange.request;
  return {
    time: new Date().toISOString(),
    client: exchange.clientAddress,
    user: exchange.user?.name ?? null,
    host: target.authority.name,
    method,
    url: pathAndQuery(access),
    status: response.status,
    bytes: bytesSent(access),
    milliseconds: Number(elapsed.toFixed(3)),
    referer: headers.get("referer"),
    userAgent: headers.get("user-agent"),
  };
}

function commonLogTime(iso: string): string {
  const month = (Number(iso.slice(5, 7)) - 1) * 3;
  return `[${iso.slice(8, 10)}/${MONTHS.slice(month, month + 3)}/${iso.slice(0, 4)}:${iso.slice(11, 19)} +0000]`;
}
