import { pairsOf } from "../../guest/pairs.ts";

export type HeaderList = [name: string, value: string][];

const NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const NOT_IN_VALUE = /[\0\r\n\u0100-\uffff]/;

function checkedName(name: unknown): string {
  const text = String(name);
  if (!NAME.test(text)) throw new TypeError(`Invalid header name ${JSON.stringify(text)}`);
  return text.toLowerCase();
}

function checkedValue(value: unknown): string {
  const text = String(value).trim();
  if (NOT_IN_VALUE.test(text)) throw new TypeError(`Invalid header value ${JSON.stringify(text)}`);
  return text;
}

/** For what the host has checked, and will check. Regular expressions and generators are slow in here. */
export let headersFrom: (list: HeaderList) => Headers;
export let listOf: (headers: Headers) => HeaderList;

export class Headers {
  #list: HeaderList = [];

  static {
    headersFrom = (list): Headers => {
      const headers = new Headers();
      headers.#list = list;
      return headers;
    };
    listOf = (headers): HeaderList => headers.#list;
  }

  constructor(source?: object | null) {
    if (source instanceof Headers) this.#list = source.#list.slice();
    else if (source) for (const [name, value] of pairsOf(source)) this.append(name, value);
  }

  append(name: string, value: unknown): void {
    this.#list.push([checkedName(name), checkedValue(value)]);
  }

  set(name: string, value: unknown): void {
    const pair: HeaderList[number] = [checkedName(name), checkedValue(value)];
    this.delete(name);
    this.#list.push(pair);
  }

  delete(name: string): void {
    const key = String(name).toLowerCase();
    this.#list = this.#list.filter((pair) => pair[0] !== key);
  }

  get(name: string): string | null {
    const key = String(name).toLowerCase();
    const values = this.#valuesOf(key);
    return values.length === 0 ? null : values.join(key === "cookie" ? "; " : ", ");
  }

  has(name: string): boolean {
    return this.get(name) !== null;
  }

  getSetCookie(): string[] {
    return this.#valuesOf("set-cookie");
  }

  forEach(visit: (value: string, name: string, headers: this) => void, self?: unknown): void {
    for (const [name, value] of this) visit.call(self, value, name, this);
  }

  *entries(): Generator<[string, string]> {
    for (const name of [...new Set(this.#list.map((pair) => pair[0]))].sort()) {
      const values = name === "set-cookie" ? this.getSetCookie() : [this.get(name)];
      for (const value of values) if (value !== null) yield [name, value];
    }
  }

  keys(): Iterator<string> {
    return this.entries().map(([name]) => name);
  }

  values(): Iterator<string> {
    return this.entries().map(([, value]) => value);
  }

  [Symbol.iterator](): Generator<[string, string]> {
    return this.entries();
  }

  #valuesOf(key: string): string[] {
    return this.#list.filter((pair) => pair[0] === key).map((pair) => pair[1]);
  }
}
