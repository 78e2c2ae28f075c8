import { DOMException } from "./dom-exception.ts";
import { bytesOf } from "./encoding.ts";

export function structuredClone<Value>(value: Value): Value {
  return cloneOf(value, new Map()) as Value;
}

function cloneOf(value: unknown, clones: Map<object, object>): unknown {
  const isOpaque = [Promise, WeakMap, WeakSet].some((type) => value instanceof type);
  if (isOpaque || typeof value === "function" || typeof value === "symbol") {
    throw new DOMException(
      `A ${isOpaque ? "promise or weak collection" : typeof value} cannot be cloned`,
      "DataCloneError",
    );
  }
  if (typeof value !== "object" || value === null) return value;
  const known = clones.get(value);
  if (known) return known;
  const whole = cloneOfLeaf(value);
  const clone = whole ?? emptyLike(value);
  clones.set(value, clone);
  if (whole) return whole;
  if (clone instanceof Map) {
    for (const [key, item] of value as Map<unknown, unknown>) clone.set(cloneOf(key, clones), cloneOf(item, clones));
  } else if (clone instanceof Set) {
    for (const item of value as Set<unknown>) clone.add(cloneOf(item, clones));
  } else {
    for (const [key, item] of Object.entries(value)) defineValue(clone, key, cloneOf(item, clones));
  }
  return clone;
}

function cloneOfLeaf(value: object): object | undefined {
  if (value instanceof Date) return new Date(value.getTime());
  if (value instanceof RegExp) return new RegExp(value);
  if (value instanceof ArrayBuffer) return value.slice(0);
  if (value instanceof DataView) return new DataView(bytesOf(value).slice().buffer);
  if (ArrayBuffer.isView(value)) return (value as Uint8Array).slice();
  if (!(value instanceof Error)) return undefined;
  const type = [TypeError, RangeError, SyntaxError, ReferenceError].find((known) => value instanceof known) ?? Error;
  return Object.assign(new type(value.message), { stack: value.stack });
}

function emptyLike(value: object): object {
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  return Array.isArray(value) ? new Array(value.length) : {};
}

/** Assigns without regard to setters or to what a prototype has frozen. */
export function defineValue(object: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}
