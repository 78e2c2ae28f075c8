import { entryText, listText, toItems, valuesEqual } from "../model/convert.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import { isScriptObject, type ScriptObject, type Value, type ValueMap } from "../model/value.ts";
import { COLLECTION_NAMES, collectionMethods, includes } from "./collection.ts";
import { method } from "./define.ts";
import { hashOf } from "./hash.ts";
import { JavaIterator } from "./iterator.ts";
import { keyIn } from "./ordered-maps.ts";

export class MapEntry implements ScriptObject {
  readonly scriptClass = MAP_ENTRY;
  value: Value;

  constructor(
    readonly map: ValueMap,
    readonly key: Value,
  ) {
    this.value = map.get(key);
  }
}

const MAP_ENTRY: ScriptClass = defineClass<MapEntry>({
  name: "java.util.Map.Entry",
  methods: {
    getKey: method("(): unknown", (self) => self.key),
    getValue: method("(): unknown", (self) => self.value),
    setValue: method("(value: unknown): unknown", (self, value) => {
      const earlier = self.value;
      self.value = value;
      if (self.map.has(self.key)) self.map.set(self.key, value);
      return earlier;
    }),
  },
  toText: (self) => entryText(self.key, self.value),
  equals: (self, other) => other instanceof MapEntry && valuesEqual([self.key, self.value], [other.key, other.value]),
});

/** The keys, values or entries of a map. It follows the map, and removing from it removes from the map. */
export class MapView implements ScriptObject {
  constructor(
    readonly scriptClass: ScriptClass,
    readonly map: ValueMap,
    readonly itemAt: (key: Value) => Value,
  ) {}

  get items(): Value[] {
    return [...this.map.keys()].map(this.itemAt);
  }

  iterator(): JavaIterator {
    const keys = [...this.map.keys()];
    const remove = (_: Value, index: number): void => void this.map.delete(keys.splice(index, 1)[0]);
    return new JavaIterator(keys.map(this.itemAt), { size: () => this.map.size, remove });
  }
}

/** `keyOf` gives the key of the entry that shows as an item, or any absent key if none does. */
function defineView(name: string, keyOf: (self: MapView, item: Value) => Value): ScriptClass {
  const contains = (self: MapView, item: Value): boolean => self.map.has(keyOf(self, item));
  const retain = ({ map, itemAt }: MapView, passes: (item: Value) => boolean): void => {
    for (const key of [...map.keys()]) if (!passes(itemAt(key))) map.delete(key);
  };
  const isSet = (value: Value): boolean => isScriptObject(value) && value.scriptClass.names.has("java.util.Set");
  return defineClass<MapView>({
    name,
    implements: COLLECTION_NAMES,
    methods: {
      ...collectionMethods({ size: (self) => self.map.size, iterator: (self) => self.iterator(), contains, retain }),
      remove: method("(item: unknown): boolean", (self, item) => self.map.delete(keyOf(self, item))),
      hashCode: method("(): number", (self) => self.items.reduce<number>((sum, item) => (sum + hashOf(item)) | 0, 0)),
    },
    toText: (self) => listText(self.items),
    equals: (self, other) => {
      const items = isSet(self) && isSet(other) ? toItems(other) : undefined;
      return items?.length === self.map.size && items.every((item) => contains(self, item));
    },
    iterate: (self) => self.iterator(),
  });
}

function searchedKey({ map, itemAt }: MapView, item: Value): Value {
  return map.keys().find((key) => includes([itemAt(key)], item));
}

export const KEY_SET = defineView("java.util.Set", (self, item) => keyIn(self.map, item));
const ENTRY_SET = defineView("java.util.Set", searchedKey);
const VALUES = defineView("java.util.Collection", searchedKey);

export function keySet(map: ValueMap): MapView {
  return new MapView(KEY_SET, map, (key) => key);
}

export function entrySet(map: ValueMap): MapView {
  return new MapView(ENTRY_SET, map, (key) => new MapEntry(map, key));
}

export function valuesOf(map: ValueMap): MapView {
  return new MapView(VALUES, map, (key) => map.get(key));
}
