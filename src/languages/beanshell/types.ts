import { JavaArray } from "../java/array.ts";
import { isInt, isNumeric, numberOf } from "../java/boxes.ts";
import { javaError, mistake } from "../java/define.ts";
import { NUMBER_TYPES, rankOf } from "../java/primitives.ts";
import { describeValue } from "../model/convert.ts";
import { classOf } from "../model/dispatch.ts";
import type { Value } from "../model/value.ts";
import type { Imports } from "./imports.ts";
import { PRIMITIVES, type TypeName } from "./syntax.ts";

export interface Type {
  /** In full: `int`, `java.util.List` or `java.lang.String[]`. */
  readonly name: string;
  /** A script may declare a class that is not there, as long as it makes no object of it. */
  readonly isKnown: boolean;
}

const SCRIPTABLE_INTERFACE = /^java\.(util\.Comparator|lang\.(Comparable|Runnable))$/;
const BOXES = new Map(NUMBER_TYPES.values().map((type) => [`java.lang.${type.box}`, type]));

export function resolveType({ name, dimensions }: TypeName, imports: Imports): Type {
  const found = PRIMITIVES.has(name) || name === "void" ? name : imports.find(name)?.name;
  return { name: (found ?? imports.fullName(name)) + "[]".repeat(dimensions), isKnown: found !== undefined };
}

export function elementOf({ name, isKnown }: Type): Type {
  return { name: name.slice(0, -2), isKnown };
}

export function isInstance(value: Value, type: Type): boolean {
  if (value === null || value === undefined) return false;
  if (type.name.endsWith("[]")) return isArrayOf(value, elementOf(type));
  const { names } = classOf(value);
  if (type.isKnown) return names.has(type.name);
  return names.values().some((name) => name === type.name || name.endsWith(`.${type.name}`));
}

function isArrayOf(value: Value, element: Type): boolean {
  if (value instanceof Uint8Array) return element.name === "byte";
  if (!(value instanceof JavaArray)) return false;
  if (value.elementType === element.name) return true;
  if (PRIMITIVES.has(value.elementType) || PRIMITIVES.has(element.name)) return false;
  return value.items.every((item) => item === null || isInstance(item, element));
}

/** How far a value is from a type, to choose between overloads: 0 if it is of just that type, Infinity if it cannot be. */
export function distance(value: Value, type: Type): number {
  const number = NUMBER_TYPES.get(type.name);
  if (number) {
    if (!isNumeric(value)) return Infinity;
    if (number.rank >= rankOf(value)) return number.rank - rankOf(value);
    return isInt(value) && numberOf(number.convert(value)) === value ? 9 : Infinity;
  }
  if (type.name === "boolean") return typeof value === "boolean" ? 0 : Infinity;
  if (type.name === "java.lang.Object") return 8;
  if (value === null) return 7;
  if (isInstance(value, type)) return type.name.endsWith("[]") || classOf(value).name === type.name ? 5 : 6;
  // The host's objects stand in for many Java classes, and cannot list them all.
  return !type.isKnown && !/^(java\.|\[)/.test(classOf(value).name) ? 9 : Infinity;
}

/** The value as a variable of this type holds it. A number may narrow if it loses nothing; strictly, only an int. */
export function assignable(value: Value, type: Type, isStrict = false): Value {
  if (type.name === "int" && isInt(value)) return value;
  const number = NUMBER_TYPES.get(type.name) ?? BOXES.get(type.name);
  if (number && isNumeric(value)) {
    const converted = number.convert(value);
    const isWider = number.rank >= Math.min(rankOf(value), 4) && number.rank > 1;
    const mayNarrow = !isStrict || rankOf(value) <= 2;
    if (isWider || (mayNarrow && numberOf(converted) === numberOf(value))) return converted;
  } else if (distance(value, type) < Infinity) return value;
  if (!type.isKnown) throw javaError("ClassNotFoundException", `The class ${type.name} is not available to scripts`);
  const advice = number && isNumeric(value) ? `: cast it with (${type.name})` : "";
  throw mistake(`Cannot assign ${describeValue(value)} to the type ${type.name}${advice}`);
}

export function cast(value: Value, type: Type): Value {
  const number = NUMBER_TYPES.get(type.name);
  if (number && isNumeric(value)) return number.convert(value);
  if (distance(value, type) < Infinity || (isInt(value) && BOXES.get(type.name)?.rank === 0)) return value;
  if (classOf(value).name === "bsh.This" && SCRIPTABLE_INTERFACE.test(type.name)) return value;
  if (value === null) throw javaError("NullPointerException", `Cannot cast null to ${type.name}`);
  throw javaError("ClassCastException", `Cannot cast ${describeValue(value)} to ${type.name}`);
}
