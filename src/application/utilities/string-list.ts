import { isInt } from "../../languages/java/boxes.ts";
import { JavaIterator } from "../../languages/java/iterator.ts";
import { indexIn } from "../../languages/java/list.ts";
import { lookUp, put } from "../../languages/java/map.ts";
import { toRaw, toText } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { method } from "../api/describe.ts";
import { helper } from "./helper.ts";

/** A `Map`, so that whatever takes named values takes one of these. */
class StringList extends Map<Value, Value> implements ScriptObject {
  get scriptClass(): ScriptClass {
    return STRING_LIST;
  }
}

function add(self: StringList, name: Value, value: Value = name): void {
  if (!self.has(toRaw(name))) put(self, toRaw(name), value);
}

function nameAt(self: StringList, index: Value): Value {
  const names = [...self.keys()];
  return names[indexIn(names, index)];
}

const get = method<StringList>(
  "(nameOrIndex: string | number): any",
  "The object of that name or position, or null.",
  (self, key) => lookUp(self, isInt(key) ? nameAt(self, key) : toRaw(key)),
);

export const STRING_LIST: ScriptClass = defineClass<StringList>({
  name: "com.dynamide.util.StringList",
  doc: "Named objects, in the order in which they were added. A name that is already there is ignored.",
  construct: helper("(): StringList", "An empty list.", () => new StringList()),
  methods: {
    add: method(
      "(nameOrList: unknown, value?: unknown): void",
      "Adds a name, or all the entries of another list.",
      (self, name, value) => {
        for (const entry of name instanceof Map ? [...name] : [[name, value]]) add(self, entry[0], entry[1]);
      },
    ),
    addObject: method("(name: string, value: unknown): void", "Adds an object under a name.", add),
    get,
    getObject: get,
    getObjectAt: get,
    getString: method("(index: number): string", "The name at a position, counting from 0.", nameAt),
    indexOf: method("(name: string): number", "The position of a name, or -1.", (self, name) =>
      [...self.keys()].indexOf(toRaw(name)),
    ),
    containsKey: method("(name: string): boolean", "Whether the name is there.", (self, name) => self.has(toRaw(name))),
    remove: method("(name: string): void", "Removes a name.", (self, name) => void self.delete(toRaw(name))),
    clear: method("(): void", "Removes all names.", (self) => self.clear()),
    size: method("(): number", "The number of names.", (self) => self.size),
    keys: method("(): any", "An enumeration of the names.", (self) => new JavaIterator(self.keys())),
    keysList: method("(): string[]", "The names.", (self) => [...self.keys()]),
    iterator: method("(): any", "An iterator over the objects.", (self) => new JavaIterator(self.values())),
  },
  toText,
  iterate: (self) => [...self.values()],
});
