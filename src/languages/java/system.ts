import { identityHash, toInteger, toText, unexpected } from "../model/convert.ts";
import { html, Markup, type Text } from "../model/markup.ts";
import { defineClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { JavaArray, signedBytes } from "./array.ts";
import { isInt, JavaChar } from "./boxes.ts";
import { javaError, type Methods, method, procedure } from "./define.ts";
import { format } from "./format.ts";
import { runningHost } from "./running.ts";
import { charactersOrText, rawArgument } from "./text.ts";

export function printLine(value: Value = ""): undefined {
  runningHost()?.print(html`${toText(value)}\n`);
}

/** What `System.out` and the writers have in common. */
export function printMethods<Self>(write: (self: Self, text: Text) => void): Methods<Self> {
  const print = method<Self>("(value: unknown): void", (self, value) => void write(self, charactersOrText(value)));
  const printf = method<Self>(
    "(format: string, ...args: unknown[]): void",
    (self, ...args) => void write(self, format(args)),
  );
  const nothing = method<Self>("(): void", () => undefined);
  return {
    print,
    write: method("(textOrCode: unknown): void", (self, value) =>
      print.call(self, isInt(value) ? JavaChar.of(value) : value),
    ),
    println: method(
      "(value?: unknown): void",
      (self, value = "") => void write(self, html`${charactersOrText(value)}\n`),
    ),
    printf,
    format: printf,
    flush: nothing,
    close: nothing,
  };
}

const OUTPUT = {
  scriptClass: defineClass({
    name: "java.io.PrintStream",
    methods: printMethods((_, text) => runningHost()?.print(text)),
  }),
};

/** Nothing here tells of the machine. */
const PROPERTIES = new Map([
  ["line.separator", new Markup("\n")],
  ["file.separator", new Markup("/")],
  ["path.separator", new Markup(":")],
  ["file.encoding", new Markup("UTF-8")],
]);

export function copyArray(from: Value, fromIndex: Value, to: Value, toIndex: Value, length: Value): void {
  const [source, target] = [itemsOfArray(from), itemsOfArray(to)];
  const [start, offset, count] = [toInteger(fromIndex), toInteger(toIndex), toInteger(length)];
  if (Math.min(start, offset, count) < 0 || start + count > source.length || offset + count > target.length) {
    throw javaError("ArrayIndexOutOfBoundsException", `Cannot copy ${count} elements from ${start} to ${offset}`);
  }
  for (const [index, item] of source.slice(start, start + count).entries()) target[offset + index] = item;
}

/** The host's lists count as arrays, since it hands them out where Java had arrays. */
export function itemsOfArray(array: Value): Value[] | Int8Array {
  if (array instanceof JavaArray) return array.items;
  if (array instanceof Uint8Array) return signedBytes(array);
  if (Array.isArray(array)) return array;
  throw unexpected("an array", array);
}

export const SYSTEM = defineClass({
  name: "java.lang.System",
  constants: { out: OUTPUT, err: OUTPUT },
  staticMethods: {
    currentTimeMillis: procedure("(): number", () => BigInt(Date.now())),
    nanoTime: procedure("(): number", () => BigInt(Math.floor(performance.now())) * 1_000_000n),
    lineSeparator: procedure("(): string", () => PROPERTIES.get("line.separator")),
    getProperty: procedure(
      "(name: string, fallback?: string): string",
      (name, fallback = null) => PROPERTIES.get(rawArgument(name)) ?? fallback,
    ),
    identityHashCode: procedure("(value: unknown): number", (value) =>
      value === null ? 0 : identityHash(Object(value)),
    ),
    arraycopy: procedure(
      "(from: unknown[], fromIndex: number, to: unknown[], toIndex: number, length: number): void",
      copyArray,
    ),
  },
});
