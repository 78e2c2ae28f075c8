import type { Value } from "../model/value.ts";
import { doubleOf, intOf, isInt, isNumeric, JavaChar, JavaFloat, longOf, type Numeric, numberOf } from "./boxes.ts";

interface NumberType {
  readonly box: string;
  /** A number widens to any type of a higher rank. */
  readonly rank: number;
  convert(value: Numeric): Numeric;
}

export const NUMBER_TYPES: ReadonlyMap<string, NumberType> = new Map<string, NumberType>([
  ["byte", { box: "Byte", rank: 0, convert: (value) => (intOf(value) << 24) >> 24 }],
  ["short", { box: "Short", rank: 0, convert: (value) => (intOf(value) << 16) >> 16 }],
  [
    "char",
    { box: "Character", rank: 1, convert: (value) => (value instanceof JavaChar ? value : JavaChar.of(intOf(value))) },
  ],
  ["int", { box: "Integer", rank: 2, convert: intOf }],
  ["long", { box: "Long", rank: 3, convert: longOf }],
  ["float", { box: "Float", rank: 4, convert: (value) => new JavaFloat(numberOf(value)) }],
  ["double", { box: "Double", rank: 5, convert: (value) => doubleOf(numberOf(value)) }],
]);

export function rankOf(value: Numeric): number {
  if (isInt(value)) return 2;
  if (typeof value === "bigint") return 3;
  if (value instanceof JavaChar) return 1;
  return value instanceof JavaFloat ? 4 : 5;
}

/** A number cast to a number type. Any other value or type leaves the value as it is. */
export function asPrimitive(value: Value, typeName = ""): Value {
  return (isNumeric(value) ? NUMBER_TYPES.get(typeName)?.convert(value) : undefined) ?? value;
}

/** What a variable or element of this type holds at first. */
export function zeroOf(typeName = ""): Value {
  return typeName === "boolean" ? false : (NUMBER_TYPES.get(typeName)?.convert(0) ?? null);
}
