import { JavaArray } from "../java/array.ts";
import { intOf, isInt, JavaChar } from "../java/boxes.ts";
import { javaError, mistake } from "../java/define.ts";
import { zeroOf } from "../java/primitives.ts";
import { allowItems } from "../java/running.ts";
import { itemsOfArray } from "../java/system.ts";
import { describeValue } from "../model/convert.ts";
import type { Value } from "../model/value.ts";
import { assignable, elementOf, type Type } from "./types.ts";

function wholeNumber(value: Value): number {
  if (isInt(value) || value instanceof JavaChar || typeof value === "bigint") return intOf(value);
  throw mistake(`An array's index or size must be a whole number, but this is ${describeValue(value)}`);
}

export function arrayOf(type: Type, values: readonly Value[]): Value {
  const element = elementOf(type);
  const items = values.map((value) => assignable(value, element));
  return element.name === "byte" ? Uint8Array.from(items as number[]) : new JavaArray(items, element.name);
}

export function newArray(type: Type, sizeValues: readonly Value[]): Value {
  const sizes = sizeValues.map(wholeNumber);
  const negative = sizes.find((size) => size < 0);
  if (negative) throw javaError("NegativeArraySizeException", String(negative));
  allowItems(sizes.reduce((product, size) => product * Math.max(size, 1), 1));
  return filled(type, sizes);
}

function filled(type: Type, [length, ...inner]: readonly number[]): Value {
  if (length === undefined) return zeroOf(type.name);
  const element = elementOf(type);
  if (element.name === "byte") return new Uint8Array(length);
  return new JavaArray(
    Array.from({ length }, () => filled(element, inner)),
    element.name,
  );
}

function checkedIndex({ length }: ArrayLike<Value>, position: Value): number {
  const index = wholeNumber(position);
  if (index >= 0 && index < length) return index;
  throw javaError("ArrayIndexOutOfBoundsException", `Index ${index} out of bounds for length ${length}`);
}

export function elementTypeOf(array: Value): string {
  if (array instanceof Uint8Array) return "byte";
  return array instanceof JavaArray ? array.elementType : "java.lang.Object";
}

export function readElement(array: Value, index: Value): Value {
  const items = itemsOfArray(array);
  return items[checkedIndex(items, index)];
}

export function writeElement(array: Value, index: Value, value: Value): Value {
  const items = itemsOfArray(array);
  const name = elementTypeOf(array);
  const stored = assignable(value, { name, isKnown: /^([a-z]+|java\..*)(\[\])*$/.test(name) });
  items[checkedIndex(items, index)] = stored;
  return stored;
}
