import { ask } from "./host.ts";
import { Pairs, pairsOf } from "./pairs.ts";

type Parts = Record<string, string>;

const SETTABLE = ["href", "protocol", "username", "password", "host", "hostname", "port", "pathname", "search", "hash"];

export class URLSearchParams extends Pairs<string> {
  constructor(source: unknown = "") {
    super(String);
    const isText = typeof source !== "object" || source === null;
    for (const [name, value] of isText ? parseQuery(String(source)) : pairsOf(source)) this.append(name, value);
  }

  get size(): number {
    return [...this].length;
  }

  override toString(): string {
    return ask("format-query", [...this]);
  }
}

function parseQuery(query: string): [string, string][] {
  return query === "" ? [] : ask("parse-query", query);
}

function parse(url: unknown, base: unknown): Parts | null {
  return ask("parse-url", String(url), base === undefined ? null : String(base));
}

/** The host's parser does the work, so that a URL means the same on both sides. */
export class URL {
  declare href: string;
  declare search: string;
  #parts: Parts;
  #params: URLSearchParams | undefined;
  /** `#params` as last seen, to tell whether a script has changed them. */
  #seenParams = "";

  constructor(url: unknown, base?: unknown) {
    const parts = parse(url, base);
    if (!parts) throw new TypeError(`Invalid URL "${url}"`);
    this.#parts = parts;
  }

  static canParse(url: unknown, base?: unknown): boolean {
    return parse(url, base) !== null;
  }

  static parse(url: unknown, base?: unknown): URL | null {
    return URL.canParse(url, base) ? new URL(url, base) : null;
  }

  static {
    for (const part of SETTABLE) {
      Object.defineProperty(URL.prototype, part, {
        get(this: URL): string | undefined {
          return this.#current()[part];
        },
        set(this: URL, value: unknown): void {
          this.#parts = change(this.#current(), part, String(value));
          this.#refillParams();
        },
      });
    }
  }

  get origin(): string | undefined {
    return this.#parts.origin;
  }

  get searchParams(): URLSearchParams {
    if (this.#params) return this.#params;
    this.#params = new URLSearchParams();
    this.#refillParams();
    return this.#params;
  }

  toString(): string {
    return this.href;
  }

  toJSON(): string {
    return this.href;
  }

  #current(): Parts {
    const params = this.#params && JSON.stringify([...this.#params]);
    if (params !== undefined && params !== this.#seenParams) {
      this.#parts = change(this.#parts, "search", String(this.#params));
      this.#seenParams = params;
    }
    return this.#parts;
  }

  #refillParams(): void {
    const params = this.#params;
    if (!params) return;
    for (const name of new Set(params.keys())) params.delete(name);
    for (const [name, value] of parseQuery(this.#parts.search ?? "")) params.append(name, value);
    this.#seenParams = JSON.stringify([...params]);
  }
}

function change(parts: Parts, part: string, value: string): Parts {
  const changed = ask<Parts | null>("change-url", parts.href, part, value);
  if (!changed) throw new TypeError(`Invalid URL "${value}"`);
  return changed;
}
