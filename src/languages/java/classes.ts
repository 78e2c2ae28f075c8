import { OBJECT } from "../model/dispatch.ts";
import type { ScriptClass } from "../model/script-class.ts";
import { ARRAY_LIST } from "./list.ts";
import { LINKED_HASH_MAP } from "./map.ts";
import { STRING } from "./string.ts";

const CLASSES = new Map([OBJECT, STRING, ARRAY_LIST, LINKED_HASH_MAP].map((type) => [type.name, type]));

/** An allow-listed class of Java's own library, by its full name. */
export function findJavaClass(name: string): ScriptClass | undefined {
  return CLASSES.get(name);
}
