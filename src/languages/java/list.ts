import { listText, toInteger, toItems, valuesEqual } from "../model/convert.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import { isScriptObject, type Value } from "../model/value.ts";
import { isInt } from "./boxes.ts";
import { COLLECTION_NAMES, collectionMethods, includes } from "./collection.ts";
import { orderOf } from "./compare.ts";
import { javaError, type Methods, method, procedure } from "./define.ts";
import { ListIterator } from "./iterator.ts";
import { allowItems } from "./running.ts";

export type List = Value[];

/** Makes an array a list of another class than `ArrayList`. To the host it stays an array. */
export function listOfClass(items: List, scriptClass: ScriptClass): List {
  return Object.defineProperty(items, "scriptClass", { value: scriptClass, configurable: true });
}

/** An index argument, which must be below `end`. */
export function indexIn(list: List, value: Value, end = list.length): number {
  const index = toInteger(value);
  if (index >= 0 && index < end) return index;
  const isVector = isScriptObject(list) && list.scriptClass.names.has("java.util.Vector");
  const name = isVector ? "ArrayIndexOutOfBoundsException" : "IndexOutOfBoundsException";
  throw javaError(name, `Index ${index} out of bounds for length ${list.length}`);
}

export function insert(list: List, index: Value, item: Value): void {
  allowItems(list.length + 1);
  list.splice(indexIn(list, index, list.length + 1), 0, item);
}

export function append(list: List, item: Value): true {
  allowItems(list.push(item));
  return true;
}

export function removeAt(list: List, index: Value): Value {
  return list.splice(indexIn(list, index), 1)[0];
}

export function removeItem(list: List, item: Value): boolean {
  const index = list.findIndex((other) => valuesEqual(item, other));
  if (index >= 0) list.splice(index, 1);
  return index >= 0;
}

export function replaceAt(list: List, index: Value, item: Value): Value {
  return list.splice(indexIn(list, index), 1, item)[0];
}

function insertAll(list: List, index: Value, items: List): boolean {
  allowItems(list.length + items.length);
  const tail = list.splice(indexIn(list, index, list.length + 1));
  for (const item of items.concat(tail)) list.push(item);
  return items.length > 0;
}

export const LIST_METHODS: Methods<List> = {
  ...collectionMethods<List>({
    size: (self) => self.length,
    iterator: (self) => new ListIterator(self),
    contains: includes,
    retain: (self, passes) => insertAll(self, 0, self.splice(0).filter(passes)),
  }),
  get: method("(index: number): unknown", (self, index) => self[indexIn(self, index)]),
  set: method("(index: number, item: unknown): unknown", replaceAt),
  add: method(["(item: unknown): boolean", "(index: number, item: unknown): void"], (self, ...args) =>
    args.length === 1 ? append(self, args[0]) : insert(self, args[0], args[1]),
  ),
  addAll: method(["(items: unknown[]): boolean", "(index: number, items: unknown[]): boolean"], (self, ...args) =>
    insertAll(self, args.length === 1 ? self.length : args[0], toItems(args.at(-1))),
  ),
  remove: method("(indexOrItem: unknown): unknown", (self, which) =>
    isInt(which) ? removeAt(self, which) : removeItem(self, which),
  ),
  indexOf: method("(item: unknown): number", (self, item) => self.findIndex((other) => valuesEqual(item, other))),
  lastIndexOf: method("(item: unknown): number", (self, item) =>
    self.findLastIndex((other) => valuesEqual(item, other)),
  ),
  subList: method("(start: number, end: number): unknown[]", (self, start, end) => {
    const last = indexIn(self, end, self.length + 1);
    const first = indexIn(self, start, last + 1);
    const part = listOfClass(self.slice(first, last), SUB_LIST);
    clearers.set(part, () => self.splice(first, last - first));
    return part;
  }),
  sort: method("(comparator: unknown): void", (self, comparator) => void self.sort(orderOf(comparator))),
  listIterator: method(
    "(start?: number): ListIterator",
    (self, start = 0) => new ListIterator(self, indexIn(self, start, self.length + 1)),
  ),
};

export function defineList(name: string, methods: Methods<List>, interfaces: readonly string[] = []): ScriptClass {
  const make = (items: List): List => (type === ARRAY_LIST ? items : listOfClass(items, type));
  const type: ScriptClass = defineClass<List>({
    name: `java.util.${name}`,
    implements: ["java.util.List", ...COLLECTION_NAMES, ...interfaces],
    construct: procedure("(itemsOrCapacity?: unknown, increment?: number)", (from = 0) =>
      make(isInt(from) ? [] : toItems(from)),
    ),
    methods: { ...LIST_METHODS, clone: method("(): unknown[]", (self) => make(self.slice())), ...methods },
    toText: listText,
    iterate: (self) => self,
  });
  return type;
}

export const ARRAY_LIST: ScriptClass = defineList("ArrayList", {});

const clearers = new WeakMap<List, () => void>();

/** A copy, except that `list.subList(a, b).clear()`, Java's way to remove a range, reaches the list. */
const SUB_LIST: ScriptClass = defineList("SubList", {
  clear: method("(): void", (self) => {
    clearers.get(self)?.();
    clearers.delete(self);
    self.length = 0;
  }),
});
