import { toItems, valuesEqual } from "../model/convert.ts";
import type { Value } from "../model/value.ts";
import { JavaArray } from "./array.ts";
import { type Methods, method } from "./define.ts";
import type { JavaIterator } from "./iterator.ts";
import { runningBudget } from "./running.ts";

/** The few operations from which the rest of `java.util.Collection` follows. */
interface Basics<Self> {
  size(self: Self): number;
  iterator(self: Self): JavaIterator;
  contains(self: Self, item: Value): boolean;
  /** Keeps only the items that pass. */
  retain(self: Self, passes: (item: Value) => boolean): void;
}

export const COLLECTION_NAMES = ["java.util.Collection", "java.lang.Iterable", "java.io.Serializable"];

export function includes(items: readonly Value[], wanted: Value): boolean {
  runningBudget().step();
  return items.some((item) => valuesEqual(wanted, item));
}

export function collectionMethods<Self>({ size, iterator, contains, retain }: Basics<Self>): Methods<Self> {
  const filter = (self: Self, others: Value, keepsThem: boolean): boolean => {
    const before = size(self);
    const items = toItems(others);
    retain(self, (item) => includes(items, item) === keepsThem);
    return size(self) !== before;
  };
  return {
    size: method("(): number", size),
    isEmpty: method("(): boolean", (self) => size(self) === 0),
    iterator: method("(): Iterator", iterator),
    contains: method("(item: unknown): boolean", contains),
    containsAll: method("(items: unknown[]): boolean", (self, items) =>
      toItems(items).every((item) => contains(self, item)),
    ),
    clear: method("(): void", (self) => void retain(self, () => false)),
    removeAll: method("(items: unknown[]): boolean", (self, items) => filter(self, items, false)),
    retainAll: method("(items: unknown[]): boolean", (self, items) => filter(self, items, true)),
    toArray: method("(into?: unknown[]): unknown[]", (self, into) => toArray([...iterator(self)], into)),
  };
}

function toArray(items: Value[], into: Value): JavaArray {
  if (!(into instanceof JavaArray)) return new JavaArray(items);
  if (into.items.length < items.length) return new JavaArray(items, into.elementType);
  for (const [index, item] of items.entries()) into.items[index] = item;
  return into;
}
