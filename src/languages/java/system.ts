import { identityHash, toInteger, toText, unexpected } from "../model/convert.ts";
import { html, Markup } from "../model/markup.ts";
import { defineClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { JavaArray, signedBytes } from "./array.ts";
import { javaError, procedure } from "./define.ts";
import { format } from "./format.ts";
import { runningHost } from "./running.ts";
import { rawArgument } from "./text.ts";

export function printLine(value: Value = ""): undefined {
  runningHost()?.print(html`${toText(value)}\n`);
}

const printFormatted = procedure("(format: string, ...args: unknown[]): void", (...args) =>
  runningHost()?.print(format(args)),
);

const OUTPUT = {
  scriptClass: defineClass({
    name: "java.io.PrintStream",
    methods: {
      print: procedure("(value: unknown): void", (value) => runningHost()?.print(toText(value))),
      println: procedure("(value?: unknown): void", printLine),
      printf: printFormatted,
      format: printFormatted,
      flush: procedure("(): void", () => undefined),
    },
  }),
};

/** Nothing here tells of the machine. */
const PROPERTIES = new Map([
  ["line.separator", new Markup("\n")],
  ["file.separator", new Markup("/")],
  ["path.separator", new Markup(":")],
  ["file.encoding", new Markup("UTF-8")],
]);

function copyArray(from: Value, fromIndex: Value, to: Value, toIndex: Value, length: Value): void {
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
