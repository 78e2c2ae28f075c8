import * as v from "valibot";
import { doubleOf, JavaChar, JavaDouble } from "../../languages/java/boxes.ts";
import { toText } from "../../languages/model/convert.ts";
import { Markup } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { Item } from "../model/datatypes.ts";

/** Bounds the walk over collections, which may hold each other. */
const DEEPEST = 32;
const MOST_VALUES = 100_000;

/** A value in JSON. A bare string is text; markup keeps the spans that are text. */
export type StoredValue =
  | null
  | boolean
  | number
  | string
  | StoredValue[]
  | { markup: string; text: number[] }
  | { long: string }
  | { double: string }
  | { bytes: string }
  | { map: [StoredValue, StoredValue][] };

export const STORED_VALUE: v.GenericSchema<StoredValue> = v.lazy(() =>
  v.union([
    v.null(),
    v.boolean(),
    v.number(),
    v.string(),
    v.array(STORED_VALUE),
    v.object({ markup: v.string(), text: v.array(v.number()) }),
    v.object({ long: v.pipe(v.string(), v.regex(/^-?\d+$/)) }),
    v.object({ double: v.string() }),
    v.object({ bytes: v.pipe(v.string(), v.base64()) }),
    v.object({ map: v.array(v.tuple([STORED_VALUE, STORED_VALUE])) }),
  ]),
);

/** Other objects, such as datasources, become null. Arrays and sets become lists. */
export function storeValue(root: Value): StoredValue {
  let count = 0;
  const store = (value: Value, depth: number): StoredValue => {
    if (value === undefined || value === null || depth > DEEPEST || ++count > MOST_VALUES) return null;
    if (typeof value === "number") return Number.isFinite(value) ? value : { double: String(value) };
    if (typeof value === "bigint") return { long: String(value) };
    if (typeof value !== "object") return value;
    if (value instanceof Markup) return { markup: value.raw, text: [...value.textSpans] };
    if (value instanceof Uint8Array) return { bytes: value.toBase64() };
    if (value instanceof JavaDouble) return { double: String(value.value) };
    const inner = (item: Value): StoredValue => store(item, depth + 1);
    if (value instanceof Map) return { map: [...value].map(([key, item]) => [inner(key), inner(item)]) };
    if (Array.isArray(value)) return value.map(inner);
    const { names, iterate, name } = value.scriptClass;
    if (iterate && (names.has("java.util.Collection") || name.startsWith("["))) return [...iterate(value)].map(inner);
    const isWords =
      value instanceof JavaChar || value instanceof Item || /^java\.(lang\.(String|Float)|math\.)/.test(name);
    return isWords ? inner(toText(value)) : null;
  };
  return store(root, 0);
}

export function restoreValue(stored: StoredValue): Value {
  if (typeof stored !== "object" || stored === null) return stored;
  if (Array.isArray(stored)) return stored.map(restoreValue);
  if ("markup" in stored) return new Markup(stored.markup, stored.text);
  if ("long" in stored) return BigInt(stored.long);
  if ("double" in stored) return doubleOf(Number(stored.double));
  if ("bytes" in stored) return Uint8Array.fromBase64(stored.bytes);
  return new Map(stored.map.map(([key, item]) => [restoreValue(key), restoreValue(item)]));
}
