import { signedBytes } from "../java/array.ts";
import { formatDouble, intOf, isInt, isNumeric, JavaChar, numberOf } from "../java/boxes.ts";
import { javaError, simpleName } from "../java/define.ts";
import { allowCharacters, runningBudget } from "../java/running.ts";
import type { ScriptError } from "./errors.ts";
import { isText, Markup, MarkupBuilder, rawOf, type Text } from "./markup.ts";
import { isScriptObject, type Value, type ValueMap } from "./value.ts";

const DEEPEST_NESTING = 200;
let nesting = 0;

/** Guards a walk over collections, which may hold each other. */
export function nested<Result>(walk: () => Result): Result {
  if (nesting >= DEEPEST_NESTING) {
    throw javaError("StackOverflowError", `Collections hold each other, or nest over ${DEEPEST_NESTING} levels deep`);
  }
  runningBudget().step();
  nesting++;
  try {
    return walk();
  } finally {
    nesting--;
  }
}

/** Java's `toString()`. Markup stays markup, and numbers and booleans, being harmless, become it. */
export function toText(value: Value): Text {
  if (typeof value === "string" || value instanceof Markup) return value;
  if (typeof value !== "object" || value === null) return new Markup(toRaw(value));
  if (Array.isArray(value)) return listText(value);
  if (value instanceof Map) return bracketed("{", value, "}", ([key, item]) => entryText(key, item));
  if (value instanceof Uint8Array) return `[B@${identityHash(value).toString(16)}`;
  const { toText: own, methods, name } = value.scriptClass;
  if (own) return own(value);
  const described = methods.get("toString");
  return described ? toText(described.call(value)) : `${name}@${identityHash(value).toString(16)}`;
}

/** The characters of `toText`. Void reads as `null`. */
export function toRaw(value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return (value | 0) === value ? String(value) : formatDouble(value);
  return typeof value === "object" && value !== null ? rawOf(toText(value)) : String(value ?? null);
}

export function listText(items: Iterable<Value>): Text {
  return bracketed("[", items, "]", toText);
}

export function entryText(key: Value, value: Value): Text {
  return new MarkupBuilder().add(toText(key)).markup("=").add(toText(value)).build();
}

function bracketed<Item>(open: string, items: Iterable<Item>, close: string, textOf: (item: Item) => Text): Text {
  return nested(() => {
    const builder = new MarkupBuilder().markup(open);
    let separator = "";
    for (const item of items) {
      allowCharacters(builder.markup(separator).add(textOf(item)).length);
      separator = ", ";
    }
    return builder.markup(close).build();
  });
}

const identityHashes = new WeakMap<object, number>();

export function identityHash(object: object): number {
  const hash = identityHashes.get(object) ?? Math.floor(Math.random() * 0x7fffffff);
  identityHashes.set(object, hash);
  return hash;
}

/** Names a value in a message, briefly. */
export function describeValue(value: Value): string {
  if (value === undefined) return "void";
  if (isText(value)) return `the string ${JSON.stringify(rawOf(value).slice(0, 40))}`;
  if (typeof value !== "object" || value === null || isNumeric(value)) return toRaw(value);
  if (isScriptObject(value)) return `an object of class ${simpleName(value.scriptClass.name)}`;
  if (value instanceof Uint8Array) return "a byte array";
  return Array.isArray(value) ? "a list" : "a map";
}

/** The error for an argument of the wrong kind. */
export function unexpected(wanted: string, value: Value): ScriptError {
  const name = value === null ? "NullPointerException" : "IllegalArgumentException";
  return javaError(name, `Expected ${wanted}, but got ${describeValue(value)}`);
}

/** An argument as a number. A string of digits will do, since Tcl has nothing else. */
export function toNumber(value: Value): number {
  if (isNumeric(value)) return numberOf(value);
  if (isText(value) && /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(rawOf(value))) return Number(rawOf(value));
  throw unexpected("a number", value);
}

export function toInteger(value: Value): number {
  if (isInt(value)) return value;
  const number = isNumeric(value) || (isText(value) && /^[-+]?\d+$/.test(rawOf(value))) ? toNumber(value) : Number.NaN;
  if (!Number.isSafeInteger(number)) throw unexpected("a whole number", value);
  return Math.abs(number) > 0x7fffffff ? number : intOf(number);
}

/** An argument as a boolean. Tcl's spellings will do. */
export function toBoolean(value: Value): boolean {
  if (typeof value === "boolean") return value;
  const word = isText(value) || typeof value === "number" ? toRaw(value).toLowerCase() : "";
  if (word === "true" || word === "1") return true;
  if (word === "false" || word === "0") return false;
  throw unexpected("true or false", value);
}

/** The form in which a value is a key of a `Map`, so that equal strings and characters are one key. */
export function mapKey(value: Value): Value {
  if (value instanceof Markup) return value.raw;
  return value instanceof JavaChar ? JavaChar.of(value.value) : value;
}

/** Java's `left.equals(right)`; null equals only null. */
export function valuesEqual(left: Value, right: Value): boolean {
  if (left === right) return true;
  if (isText(left)) return isText(right) && rawOf(left) === rawOf(right);
  if (typeof left !== "object" || left === null) return Object.is(left, right);
  if (Array.isArray(left)) return Array.isArray(right) && listsEqual(left, right);
  if (left instanceof Map) return right instanceof Map && mapsEqual(left, right);
  if (left instanceof Uint8Array) return false;
  const { equals, methods } = left.scriptClass;
  return equals ? equals(left, right) : methods.get("equals")?.call(left, right) === true;
}

function listsEqual(left: readonly Value[], right: readonly Value[]): boolean {
  return left.length === right.length && nested(() => left.every((item, index) => valuesEqual(item, right[index])));
}

function mapsEqual(left: ValueMap, right: ValueMap): boolean {
  return left.size === right.size && nested(() => [...left].every(([key, item]) => valuesEqual(item, right.get(key))));
}

/** The items of a list, array, set, iterator or enumeration; nothing for any other value, maps and strings included. */
export function iterate(value: Value): Iterable<Value> | undefined {
  if (Array.isArray(value)) return value;
  if (value instanceof Uint8Array) return signedBytes(value);
  return isScriptObject(value) ? value.scriptClass.iterate?.(value) : undefined;
}

/** An argument as a fresh array of its items. */
export function toItems(value: Value): Value[] {
  const items = iterate(value);
  if (!items) throw unexpected("a collection or an array", value);
  return [...items];
}
