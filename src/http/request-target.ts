import { type Authority, parseAuthority } from "../config/host-name.ts";

/** A request's URL, in the one spelling that everything after this sees. */
export interface RequestTarget {
  readonly isSecure: boolean;
  readonly authority: Authority;
  /** Decoded once, with no empty, `.` or `..` segment. */
  readonly path: string;
  /** As sent, without the `?`. */
  readonly query: string;
}

const URL_PARTS = /^http(s?):\/\/([^/?#]*)([^?#]*)(?:\?([^#]*))?/;
const NO_HOST = "no-host.invalid";
const ESCAPES = /(?:%[\da-f]{2})+/gi;
const ENCODED_SLASH = /%2f/i;
const FORBIDDEN = /[\\\p{Cc}]|\/\.\.?(?:\/|$)/u;

/** The target, or what is wrong with it. Bun gives a bare path when the Host header is malformed. */
export function parseTarget(url: string): RequestTarget | string {
  const [, secure, written = "", rawPath = "", query = ""] = URL_PARTS.exec(url) ?? [];
  const authority = parseAuthority(written);
  if (!authority) return "The Host header is missing or malformed";
  const path = decodePath(rawPath || "/");
  if (path === undefined) return "The path holds an encoded slash, a backslash, a control character or bad UTF-8";
  return { isSecure: secure === "s", authority, path, query };
}

/**
 * The URL of a request that Bun gives with another scheme than the listener's, or with none. HTTP/1.0 needs no Host
 * header, and load balancers' health checks often send none. The name that stands in is one that no host has.
 */
export function completedUrl({ url, headers }: Request, scheme: string, port: number | undefined): string {
  if (headers.has("host") || !url.startsWith("/")) return url.replace(/^https?:/, scheme);
  return URL.parse(`${scheme}//${NO_HOST}:${port}${url}`)?.href ?? url;
}

/** A URL as a person types it: the scheme may be missing, or the host as well. */
export function typedUrl(text: string): URL | null {
  return URL.parse(/^https?:/i.test(text) ? text : `http://${text.startsWith("/") ? "localhost" : ""}${text}`);
}

/** A `%` that starts no escape stands for itself, as in `50%.png`. */
export function decodePath(rawPath: string): string | undefined {
  if (ENCODED_SLASH.test(rawPath)) return undefined;
  try {
    const path = rawPath.replace(ESCAPES, decodeURIComponent).replace(/\/{2,}/g, "/");
    return FORBIDDEN.test(path) ? undefined : path;
  } catch {
    return undefined;
  }
}

export function originOf({ isSecure, authority: { name, port } }: RequestTarget): string {
  const isDefaultPort = port === undefined || port === (isSecure ? 443 : 80);
  return `${isSecure ? "https" : "http"}://${name}${isDefaultPort ? "" : `:${port}`}`;
}
