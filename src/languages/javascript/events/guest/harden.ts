import { defineValue } from "../../guest/clone.ts";

/** What ordinary code assigns on its own objects, although a built-in prototype has it too. */
const OFTEN_ASSIGNED = ["constructor", "name", "message", "toString", "toLocaleString", "toJSON", "valueOf"];

const hardened = new WeakSet<object>();

/** Freezes objects and all that they reach, so that sessions can share them without sharing any state. */
export function harden(...roots: unknown[]): void {
  for (let value = roots.pop(); value !== undefined || roots.length > 0; value = roots.pop()) {
    if (value === null || (typeof value !== "object" && typeof value !== "function") || hardened.has(value)) continue;
    hardened.add(value);
    roots.push(Object.getPrototypeOf(value));
    const isPrototype = Object.hasOwn(value, "constructor");
    for (const key of Reflect.ownKeys(value)) {
      const own = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      roots.push(own.value, own.get, own.set);
      const isAssigned = value === Object.prototype || (isPrototype && OFTEN_ASSIGNED.includes(key as string));
      if (isAssigned && own.writable && own.configurable) roots.push(...allowShadowing(value, key, own.value));
    }
    Object.freeze(value);
  }
}

/** Excuses an object that cannot be frozen and that nothing can be stored in. */
export function trust(value: object): void {
  hardened.add(value);
}

/** A frozen property forbids assignment on every heir, which would break `this.name = "MyError"`. A setter does not. */
function allowShadowing(prototype: object, key: PropertyKey, value: unknown): unknown[] {
  const accessors = {
    get: (): unknown => value,
    set(this: object, replacement: unknown): void {
      if (this === prototype) throw new TypeError(`'${String(key)}' is read-only`);
      defineValue(this, key, replacement);
    },
  };
  Object.defineProperty(prototype, key, accessors);
  return [accessors.get, accessors.set];
}

/** Prototypes that no global leads to, by way of an instance of each. */
export function hiddenBuiltIns(): unknown[] {
  return [
    function* (): Generator<never> {},
    async (): Promise<void> => {},
    async function* (): AsyncGenerator<never> {},
    [].values(),
    [].values().drop(0),
    Iterator.from({ next: () => ({ done: true, value: undefined }) }),
    new Map().values(),
    new Set().values(),
    ""[Symbol.iterator](),
    "".matchAll(/./g),
    (Iterator as unknown as { concat?(): unknown }).concat?.(),
  ].map((sample) => sample && Object.getPrototypeOf(sample));
}
