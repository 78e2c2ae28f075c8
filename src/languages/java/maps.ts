import { iterate, toItems } from "../model/convert.ts";
import { construct } from "../model/dispatch.ts";
import { isText } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { Value, ValueMap } from "../model/value.ts";
import { includes } from "./collection.ts";
import { naturalOrder, orderOf, reversed } from "./compare.ts";
import { type Methods, method, procedure } from "./define.ts";
import { JavaIterator, noSuchElement } from "./iterator.ts";
import { defineMap, LINKED_HASH_MAP, lookUp, put, putAll } from "./map.ts";
import { KEY_SET, keySet, MapEntry, MapView } from "./map-views.ts";
import { HashMap, Hashtable, keyIn, TreeMap } from "./ordered-maps.ts";

const HASH_MAP = defineMap({ name: "java.util.HashMap", make: (type) => new HashMap(type) });

const HASHTABLE_METHODS: Methods<ValueMap> = {
  keys: method("(): Enumeration", (self) => new JavaIterator(self.keys())),
  elements: method("(): Enumeration", (self) => new JavaIterator(self.values())),
  contains: method("(value: unknown): boolean", (self, value) => includes([...self.values()], value)),
};

const HASHTABLE = defineMap({
  name: "java.util.Hashtable",
  interfaces: ["java.util.Dictionary"],
  methods: HASHTABLE_METHODS,
  make: (type) => new Hashtable(type),
});

const PROPERTIES = defineMap<ValueMap>({
  name: "java.util.Properties",
  interfaces: [...HASHTABLE.names],
  methods: {
    ...HASHTABLE_METHODS,
    getProperty: method("(key: string, fallback?: string): string", (self, key, fallback = null) => {
      const value = lookUp(self, key);
      return isText(value) ? value : fallback;
    }),
    setProperty: method("(key: string, value: string): string", put),
    propertyNames: method("(): Enumeration", (self) => new JavaIterator(self.keys())),
    stringPropertyNames: method("(): Set", (self) => construct(HASH_SET, [[...self.keys()]])),
  },
  make: (type) => new HashMap(type),
});

/** `from` is a comparator, or a map or collection to copy, whose order is kept if it has one. */
function newTreeMap(type: ScriptClass, from: Value): TreeMap {
  const source = from instanceof MapView ? from.map : from;
  if (source instanceof TreeMap) return new TreeMap(type, source.order);
  return new TreeMap(type, source instanceof Map || iterate(source) ? naturalOrder : orderOf(source));
}

function endKey(map: TreeMap, end: 0 | -1): Value {
  if (map.size === 0) throw noSuchElement();
  return map.sortedKeys.at(end);
}

function endEntry(map: TreeMap, end: 0 | -1): MapEntry | null {
  return map.size === 0 ? null : new MapEntry(map, endKey(map, end));
}

function poll(map: TreeMap, end: 0 | -1): MapEntry | null {
  const entry = endEntry(map, end);
  if (entry) map.delete(entry.key);
  return entry;
}

/** The keys from one up to another. Void leaves that end open. */
function slice(map: TreeMap, from: Value, to: Value): TreeMap {
  const part = new TreeMap(map.scriptClass, map.order);
  const [start, end] = [from, to].map((key) => (key === undefined ? undefined : map.rank(key)));
  for (const key of map.sortedKeys.slice(start, end)) part.set(key, map.get(key));
  return part;
}

/** `lower`, `floor`, `ceiling` and `higher`, with a suffix to their names. */
function neighbourMethods<Self>(suffix: string, mapOf: (self: Self) => TreeMap): Methods<Self> {
  const neighbour = (ifPresent: number, ifAbsent: number): Methods<Self>[string] =>
    method("(key: unknown): unknown", (self, key) => {
      const map = mapOf(self);
      return map.sortedKeys[map.rank(key) + (map.has(keyIn(map, key)) ? ifPresent : ifAbsent)] ?? null;
    });
  return {
    [`lower${suffix}`]: neighbour(-1, -1),
    [`floor${suffix}`]: neighbour(0, -1),
    [`ceiling${suffix}`]: neighbour(0, 0),
    [`higher${suffix}`]: neighbour(1, 0),
    [`first${suffix}`]: method("(): unknown", (self) => endKey(mapOf(self), 0)),
    [`last${suffix}`]: method("(): unknown", (self) => endKey(mapOf(self), -1)),
  };
}

function descending(map: TreeMap): TreeMap {
  return putAll(new TreeMap(map.scriptClass, reversed(map.order).order), map);
}

const TREE_MAP = defineMap<TreeMap>({
  name: "java.util.TreeMap",
  interfaces: ["java.util.SortedMap", "java.util.NavigableMap"],
  methods: {
    ...neighbourMethods<TreeMap>("Key", (self) => self),
    firstEntry: method("(): Entry", (self) => endEntry(self, 0)),
    lastEntry: method("(): Entry", (self) => endEntry(self, -1)),
    pollFirstEntry: method("(): Entry", (self) => poll(self, 0)),
    pollLastEntry: method("(): Entry", (self) => poll(self, -1)),
    headMap: method("(to: unknown): TreeMap", (self, to) => slice(self, undefined, to)),
    tailMap: method("(from: unknown): TreeMap", (self, from) => slice(self, from, undefined)),
    subMap: method("(from: unknown, to: unknown): TreeMap", slice),
    descendingMap: method("(): TreeMap", descending),
    descendingKeySet: method("(): Set", (self) => keySet(descending(self))),
  },
  make: newTreeMap,
});

function add({ map }: MapView, item: Value): boolean {
  return put(map, item, true) === null;
}

function addAll(set: MapView, items: Value): boolean {
  return toItems(items).filter((item) => add(set, item)).length > 0;
}

function setOf(type: ScriptClass, map: ValueMap): MapView {
  return new MapView(type, map, (key) => key);
}

function defineSet(
  name: string,
  interfaces: string[],
  make: (from: Value) => ValueMap,
  methods: Methods<MapView> = {},
): ScriptClass {
  const create = (from: Value): MapView => {
    const set = setOf(type, make(from));
    if (iterate(from)) addAll(set, from);
    return set;
  };
  const type: ScriptClass = defineClass<MapView>({
    name: `java.util.${name}`,
    extends: KEY_SET,
    implements: interfaces,
    construct: procedure("(itemsOrComparator?: unknown)", create),
    methods: {
      add: method("(item: unknown): boolean", add),
      addAll: method("(items: unknown[]): boolean", addAll),
      clone: method("(): Set", create),
      ...methods,
    },
  });
  return type;
}

const treeOf = (set: MapView): TreeMap => set.map as TreeMap;

function subSet(set: MapView, from: Value, to: Value): MapView {
  return setOf(set.scriptClass, slice(treeOf(set), from, to));
}

export const HASH_SET = defineSet("HashSet", [], () => new HashMap(HASH_MAP));

export const MAP_CLASSES = [
  HASH_MAP,
  LINKED_HASH_MAP,
  HASHTABLE,
  PROPERTIES,
  TREE_MAP,
  HASH_SET,
  defineSet("LinkedHashSet", ["java.util.HashSet"], () => new Map()),
  defineSet("TreeSet", ["java.util.SortedSet", "java.util.NavigableSet"], (from) => newTreeMap(TREE_MAP, from), {
    ...neighbourMethods("", treeOf),
    headSet: method("(to: unknown): Set", (self, to) => subSet(self, undefined, to)),
    tailSet: method("(from: unknown): Set", (self, from) => subSet(self, from, undefined)),
    subSet: method("(from: unknown, to: unknown): Set", subSet),
    pollFirst: method("(): unknown", (self) => poll(treeOf(self), 0)?.key ?? null),
    pollLast: method("(): unknown", (self) => poll(treeOf(self), -1)?.key ?? null),
    descendingSet: method("(): Set", (self) => setOf(self.scriptClass, descending(treeOf(self)))),
  }),
];
