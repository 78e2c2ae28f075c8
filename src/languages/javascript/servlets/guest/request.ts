import { URL } from "../../guest/url.ts";
import { AbortSignal } from "./abort.ts";
import { Body, OwnBytes, shareContent } from "./body.ts";
import { Headers } from "./headers.ts";

export interface RequestOptions {
  readonly method?: string;
  readonly headers?: object;
  readonly body?: unknown;
  readonly redirect?: string;
  readonly signal?: AbortSignal | null;
}

/** A URL that the host has parsed already. */
export class ParsedUrl {
  constructor(readonly href: string) {}
}

export class Request extends Body {
  readonly url: string;
  readonly method: string;
  readonly redirect: string;
  #signal: AbortSignal | undefined;

  constructor(input: unknown, options: RequestOptions = {}) {
    const base = input instanceof Request ? input : undefined;
    const body = options.body ?? (base && shareContent(base));
    super(body, new Headers(options.headers ?? base?.headers));
    this.url = base?.url ?? (input instanceof ParsedUrl ? input : new URL(input)).href;
    this.method = String(options.method ?? base?.method ?? "GET").toUpperCase();
    this.redirect = options.redirect ?? base?.redirect ?? "follow";
    this.#signal = options.signal ?? base?.signal;
    const hasBody = body !== undefined && body !== null && !(body instanceof OwnBytes);
    if (hasBody && (this.method === "GET" || this.method === "HEAD")) {
      throw new TypeError(`A ${this.method} request cannot have a body`);
    }
  }

  get signal(): AbortSignal {
    this.#signal ??= new AbortSignal();
    return this.#signal;
  }

  clone(): Request {
    return new Request(this);
  }
}
