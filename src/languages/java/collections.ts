import { nested, toInteger, toItems, toRaw, toText, unexpected, valuesEqual } from "../model/convert.ts";
import { callMethod, classOf, construct } from "../model/dispatch.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { JavaArray } from "./array.ts";
import { type Order, orderOf, reversed } from "./compare.ts";
import { javaError, type Methods, procedure } from "./define.ts";
import { spread } from "./format.ts";
import { hashOf } from "./hash.ts";
import { JavaIterator, noSuchElement } from "./iterator.ts";
import { ARRAY_LIST, indexIn, type List, listOfClass } from "./list.ts";
import { put } from "./map.ts";
import { HASH_SET } from "./maps.ts";
import { asPrimitive, zeroOf } from "./primitives.ts";
import { allowItems } from "./running.ts";
import { itemsOfArray } from "./system.ts";

function listArgument(value: Value): List {
  if (Array.isArray(value)) return value;
  throw unexpected("a list", value);
}

function binarySearch(items: ArrayLike<Value>, wanted: Value, order: Order): number {
  let [low, high] = [0, items.length - 1];
  while (low <= high) {
    const middle = (low + high) >>> 1;
    const comparison = order(items[middle], wanted);
    if (comparison === 0) return middle;
    if (comparison < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -low - 1;
}

function least(collection: Value, order: Order): Value {
  const items = toItems(collection);
  if (items.length === 0) throw noSuchElement();
  return items.reduce((best, item) => (order(item, best) < 0 ? item : best));
}

function swap(list: List, i: number, j: number): void {
  [list[i], list[j]] = [list[j], list[i]];
}

function shuffle(list: List, random: Value): void {
  for (let size = list.length; size > 1; size--) {
    swap(list, size - 1, random ? toInteger(callMethod(random, "nextInt", [size])) : Math.floor(Math.random() * size));
  }
}

function sized(count: Value): number {
  if (toInteger(count) < 0) throw javaError("IllegalArgumentException", `The size is negative: ${toInteger(count)}`);
  allowItems(toInteger(count));
  return toInteger(count);
}

const MUTATOR = /^(add|set|put|remove|retain|clear|sort|insert|push|pop|poll|offer|replace)/;

function refusing(type: ScriptClass, refused: RegExp): ScriptClass {
  const refuse = (): never => {
    throw javaError("UnsupportedOperationException", "This collection cannot be changed");
  };
  const methods = [...type.methods].filter(([name]) => refused.test(name));
  return defineClass({
    name: type.name,
    extends: type,
    methods: Object.fromEntries(
      methods.map(([name, { description }]) => [name, procedure(description.signature, refuse)]),
    ),
  });
}

/** A copy that refuses the methods that would change it. */
function readOnly(collection: Value): Value {
  const value = refusing(classOf(collection), MUTATOR);
  return Object.defineProperty(callMethod(collection, "clone", []), "scriptClass", { value });
}

const FIXED_LIST = refusing(ARRAY_LIST, /^(add|remove|retain|clear)/);

const wrappers: Methods<undefined> = Object.fromEntries(
  ["List", "Set", "Map", "Collection"].flatMap((kind) => [
    [`synchronized${kind}`, procedure("(collection: unknown): unknown", (collection) => collection)],
    [`unmodifiable${kind}`, procedure("(collection: unknown): unknown", readOnly)],
  ]),
);

const COLLECTIONS = defineClass({
  name: "java.util.Collections",
  staticMethods: {
    ...wrappers,
    sort: procedure("(list: unknown[], comparator?: Comparator): void", (list, comparator) => {
      listArgument(list).sort(orderOf(comparator));
    }),
    reverse: procedure("(list: unknown[]): void", (list) => void listArgument(list).reverse()),
    shuffle: procedure("(list: unknown[], random?: Random): void", (list, random) =>
      shuffle(listArgument(list), random),
    ),
    swap: procedure("(list: unknown[], i: number, j: number): void", (value, i, j) => {
      const list = listArgument(value);
      swap(list, indexIn(list, i), indexIn(list, j));
    }),
    fill: procedure("(list: unknown[], item: unknown): void", (list, item) => void listArgument(list).fill(item)),
    min: procedure("(items: unknown[], comparator?: Comparator): unknown", (items, by) => least(items, orderOf(by))),
    max: procedure("(items: unknown[], comparator?: Comparator): unknown", (items, by) =>
      least(items, reversed(orderOf(by)).order),
    ),
    frequency: procedure(
      "(items: unknown[], item: unknown): number",
      (items, wanted) => toItems(items).filter((item) => valuesEqual(wanted, item)).length,
    ),
    binarySearch: procedure("(list: unknown[], item: unknown, comparator?: Comparator): number", (list, item, by) =>
      binarySearch(listArgument(list), item, orderOf(by)),
    ),
    reverseOrder: procedure("(comparator?: Comparator): Comparator", (by) => reversed(orderOf(by))),
    addAll: procedure("(collection: unknown, ...items: unknown[]): boolean", (collection, ...items) =>
      callMethod(collection, "addAll", [[...spread(items)]]),
    ),
    nCopies: procedure("(count: number, item: unknown): unknown[]", (count, item) => Array(sized(count)).fill(item)),
    enumeration: procedure("(items: unknown[]): Enumeration", (items) => new JavaIterator(toItems(items))),
    list: procedure("(items: Enumeration): unknown[]", toItems),
    emptyList: procedure("(): unknown[]", () => readOnly([])),
    emptySet: procedure("(): Set", () => readOnly(construct(HASH_SET, []))),
    emptyMap: procedure("(): Map", () => readOnly(new Map())),
    singletonList: procedure("(item: unknown): unknown[]", (item) => readOnly([item])),
    singleton: procedure("(item: unknown): Set", (item) => readOnly(construct(HASH_SET, [[item]]))),
    singletonMap: procedure("(key: unknown, value: unknown): Map", (key, value) => {
      const map = new Map();
      put(map, key, value);
      return readOnly(map);
    }),
  },
});

function copyRange(array: Value, from: Value, to: Value): Value {
  const [items, start] = [itemsOfArray(array), toInteger(from)];
  if (start < 0 || start > items.length) throw javaError("ArrayIndexOutOfBoundsException", `No element ${start}`);
  const length = sized(toInteger(to) - start);
  if (items instanceof Int8Array) return Uint8Array.from({ length }, (_, index) => items[start + index] ?? 0);
  const elementType = array instanceof JavaArray ? array.elementType : undefined;
  const copy = Array.from({ length }, (_, index) => items[start + index] ?? zeroOf(elementType));
  return new JavaArray(copy, elementType);
}

function sortArray(array: Value, ...rest: Value[]): void {
  const items = itemsOfArray(array);
  const [start = 0, end] = rest.length < 2 ? [] : rest.splice(0, 2).map(toInteger);
  for (const [index, item] of [...items.slice(start, end)].sort(orderOf(rest[0])).entries())
    items[start + index] = item;
}

/** An array as a list, with the arrays in it as lists too. */
function deepList(value: Value): Value {
  return value instanceof JavaArray || value instanceof Uint8Array ? nested(() => toItems(value).map(deepList)) : value;
}

const shallowList = (array: Value): Value => (array === null ? null : toItems(array));

const ARRAYS = defineClass({
  name: "java.util.Arrays",
  staticMethods: {
    asList: procedure("(...items: unknown[]): unknown[]", (...items) =>
      // The list shares an array's own items, so that sorting one sorts the other.
      listOfClass(spread(items) as List, FIXED_LIST),
    ),
    toString: procedure("(array: unknown[]): string", (array) => toText(shallowList(array))),
    deepToString: procedure("(array: unknown[]): string", (array) => toText(deepList(array))),
    equals: procedure("(left: unknown[], right: unknown[]): boolean", (a, b) =>
      valuesEqual(shallowList(a), shallowList(b)),
    ),
    deepEquals: procedure("(left: unknown[], right: unknown[]): boolean", (a, b) =>
      valuesEqual(deepList(a), deepList(b)),
    ),
    hashCode: procedure("(array: unknown[]): number", (array) => hashOf(shallowList(array))),
    sort: procedure(
      "(array: unknown[], fromOrComparator?: unknown, to?: number, comparator?: Comparator): void",
      sortArray,
    ),
    fill: procedure("(array: unknown[], item: unknown): void", (array, item) => {
      const elementType = array instanceof JavaArray ? array.elementType : "";
      (itemsOfArray(array) as Value[]).fill(asPrimitive(item, elementType));
    }),
    copyOf: procedure("(array: unknown[], length: number): unknown[]", (array, length) => copyRange(array, 0, length)),
    copyOfRange: procedure("(array: unknown[], from: number, to: number): unknown[]", copyRange),
    binarySearch: procedure("(array: unknown[], item: unknown, comparator?: Comparator): number", (array, item, by) =>
      binarySearch(itemsOfArray(array), item, orderOf(by)),
    ),
  },
});

const OBJECTS = defineClass({
  name: "java.util.Objects",
  staticMethods: {
    equals: procedure("(left: unknown, right: unknown): boolean", valuesEqual),
    hashCode: procedure("(value: unknown): number", hashOf),
    hash: procedure("(...values: unknown[]): number", (...values) => hashOf([...spread(values)])),
    isNull: procedure("(value: unknown): boolean", (value) => value === null),
    nonNull: procedure("(value: unknown): boolean", (value) => value !== null),
    toString: procedure("(value: unknown, fallback?: string): string", (value, fallback) =>
      toText(value ?? fallback ?? null),
    ),
    requireNonNull: procedure("(value: unknown, message?: string): unknown", (value, message = "The value is null") => {
      if (value === null) throw javaError("NullPointerException", toRaw(message));
      return value;
    }),
  },
});

export const COLLECTION_HELPERS = [COLLECTIONS, ARRAYS, OBJECTS];
