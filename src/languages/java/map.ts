import { toText, unexpected } from "../model/convert.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { Value, ValueMap } from "../model/value.ts";
import { includes } from "./collection.ts";
import { javaError, type Methods, method, procedure } from "./define.ts";
import { entrySet, keySet, valuesOf } from "./map-views.ts";
import { Hashtable, keyIn } from "./ordered-maps.ts";
import { allowItems } from "./running.ts";

const ITEMS_PER_ENTRY = 4;

export function lookUp(map: ValueMap, key: Value): Value {
  return map.get(keyIn(map, key)) ?? null;
}

/** Returns the earlier value, or null. */
export function put(map: ValueMap, key: Value, value: Value): Value {
  if (map instanceof Hashtable && (key === null || value === null)) {
    throw javaError("NullPointerException", "A Hashtable cannot hold null");
  }
  allowItems(map.size * ITEMS_PER_ENTRY);
  const heldKey = keyIn(map, key);
  const earlier = map.get(heldKey) ?? null;
  map.set(heldKey, value);
  return earlier;
}

export function putAll<Target extends ValueMap>(map: Target, from: Value): Target {
  if (!(from instanceof Map)) throw unexpected("a map", from);
  for (const [key, value] of [...from]) put(map, key, value);
  return map;
}

export const MAP_METHODS: Methods<ValueMap> = {
  size: method("(): number", (self) => self.size),
  isEmpty: method("(): boolean", (self) => self.size === 0),
  get: method("(key: unknown): unknown", lookUp),
  getOrDefault: method("(key: unknown, fallback: unknown): unknown", (self, key, fallback) =>
    self.has(keyIn(self, key)) ? lookUp(self, key) : fallback,
  ),
  containsKey: method("(key: unknown): boolean", (self, key) => self.has(keyIn(self, key))),
  containsValue: method("(value: unknown): boolean", (self, value) => includes([...self.values()], value)),
  put: method("(key: unknown, value: unknown): unknown", put),
  putIfAbsent: method(
    "(key: unknown, value: unknown): unknown",
    (self, key, value) => lookUp(self, key) ?? put(self, key, value),
  ),
  replace: method("(key: unknown, value: unknown): unknown", (self, key, value) =>
    self.has(keyIn(self, key)) ? put(self, key, value) : null,
  ),
  putAll: method("(entries: unknown): void", (self, from) => void putAll(self, from)),
  remove: method("(key: unknown): unknown", (self, key) => {
    const earlier = lookUp(self, key);
    self.delete(keyIn(self, key));
    return earlier;
  }),
  clear: method("(): void", (self) => self.clear()),
  keySet: method("(): Set", keySet),
  values: method("(): Collection", valuesOf),
  entrySet: method("(): Set", entrySet),
};

interface MapKind<Self> {
  readonly name: string;
  readonly interfaces?: readonly string[];
  readonly methods?: Methods<Self>;
  /** An empty map. `argument` is the constructor's, or the map to clone. */
  make(type: ScriptClass, argument: Value): Self;
}

export function defineMap<Self extends ValueMap>({ name, interfaces = [], methods, make }: MapKind<Self>): ScriptClass {
  const create = (from: Value): Self => (from instanceof Map ? putAll(make(type, from), from) : make(type, from));
  const type: ScriptClass = defineClass<Self>({
    name,
    implements: ["java.util.Map", "java.io.Serializable", ...interfaces],
    construct: procedure("(entriesOrCapacity?: unknown, loadFactor?: number)", create),
    methods: { ...MAP_METHODS, clone: method("(): unknown", create), ...methods },
    toText,
  });
  return type;
}

export const LINKED_HASH_MAP = defineMap<ValueMap>({
  name: "java.util.LinkedHashMap",
  interfaces: ["java.util.HashMap"],
  make: () => new Map(),
});
