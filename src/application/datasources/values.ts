import type { SqlValue } from "../../data/database.ts";
import { isNumeric, numberOf } from "../../languages/java/boxes.ts";
import { toRaw, unexpected } from "../../languages/model/convert.ts";
import { isText } from "../../languages/model/markup.ts";
import { isScriptObject, type Value } from "../../languages/model/value.ts";

export function toSqlValue(value: Value): SqlValue {
  if (value === undefined || value === null) return null;
  if (typeof value === "boolean" || typeof value === "bigint" || value instanceof Uint8Array) return value;
  if (isText(value)) return toRaw(value);
  if (isNumeric(value) && Number.isFinite(numberOf(value))) return numberOf(value);
  if (isScriptObject(value) && !isNumeric(value) && !value.scriptClass.iterate) {
    const { names, methods } = value.scriptClass;
    if (!names.has("java.util.Date")) return toRaw(value);
    return new Date(Number(methods.get("getTime")?.call(value))).toISOString().replace("T", " ").slice(0, -1);
  }
  throw unexpected("text, a number, a boolean, bytes or null as a parameter", value);
}

/** A whole number beyond 32 bits is Java's `long`; as a plain number it would be a `double`, and print as one. */
export function scriptValueOf(value: SqlValue = null): Value {
  return typeof value === "number" && Number.isSafeInteger(value) && (value | 0) !== value ? BigInt(value) : value;
}

/** A value as a form or a grid shows it. It is always text, never markup. */
export function cellTextOf(value: SqlValue = null): string {
  return value instanceof Uint8Array ? new TextDecoder().decode(value) : String(value ?? "");
}
