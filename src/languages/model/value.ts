import type { Markup } from "./markup.ts";
import type { ScriptClass } from "./script-class.ts";

/**
 * All that a script or template can hold. Nothing else of the host is reachable from one.
 *
 * | Here | In Java's terms |
 * |---|---|
 * | `undefined` | void, or no such variable |
 * | `number` | `int` if it is a 32-bit integer, else `double` |
 * | `bigint` | `long` |
 * | `string`, `Markup` | `String` |
 * | array | `ArrayList` |
 * | `Map` | `LinkedHashMap`; a string key is always a plain `string` (see `mapKey`) |
 * | `Uint8Array` | `byte[]` |
 * | `ScriptObject` | everything else, whole doubles, chars and Java arrays included |
 */
export type Value =
  undefined | null | boolean | number | bigint | string | Markup | Value[] | ValueMap | Uint8Array | ScriptObject;

export interface ValueMap extends Map<Value, Value> {}

/** An object that scripts may touch, through the members that its class lists and no others. */
export interface ScriptObject {
  readonly scriptClass: ScriptClass;
}

export function isScriptObject(value: Value): value is ScriptObject {
  return typeof value === "object" && value !== null && "scriptClass" in value;
}
