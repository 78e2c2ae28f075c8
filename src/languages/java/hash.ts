import { identityHash, nested } from "../model/convert.ts";
import { isText, rawOf } from "../model/markup.ts";
import { isScriptObject, type Value } from "../model/value.ts";
import { isInt, isNumeric, JavaChar, JavaFloat, numberOf } from "./boxes.ts";

const bits = new DataView(new ArrayBuffer(8));

/** Java's `hashCode()`, which fixes the order in which a `HashMap` lists its keys. */
export function hashOf(value: Value): number {
  if (isText(value)) return hashOfString(rawOf(value));
  if (value === null || value === undefined) return 0;
  if (typeof value === "boolean") return value ? 1231 : 1237;
  if (isInt(value) || value instanceof JavaChar) return numberOf(value);
  if (value instanceof JavaFloat) {
    bits.setFloat32(0, value.value);
    return bits.getInt32(0);
  }
  if (isNumeric(value)) {
    if (typeof value === "bigint") bits.setBigInt64(0, value);
    else bits.setFloat64(0, numberOf(value));
    return bits.getInt32(0) ^ bits.getInt32(4);
  }
  if (Array.isArray(value)) {
    return nested(() => value.reduce<number>((hash, item) => (Math.imul(hash, 31) + hashOf(item)) | 0, 1));
  }
  if (value instanceof Map) {
    return nested(() => [...value].reduce((hash, [key, item]) => (hash + (hashOf(key) ^ hashOf(item))) | 0, 0));
  }
  const own = isScriptObject(value) ? value.scriptClass.methods.get("hashCode")?.call(value) : undefined;
  return isInt(own) ? own : identityHash(value);
}

function hashOfString(raw: string): number {
  let hash = 0;
  for (let i = 0; i < raw.length; i++) hash = (Math.imul(hash, 31) + raw.charCodeAt(i)) | 0;
  return hash;
}
