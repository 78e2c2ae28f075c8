import { intOf, isNumeric, JavaChar, longOf, type Numeric } from "../java/boxes.ts";
import { compareStrings } from "../java/compare.ts";
import { javaError, mistake } from "../java/define.ts";
import { describeValue, toRaw, valuesEqual } from "../model/convert.ts";
import { isText, rawOf } from "../model/markup.ts";
import type { Value } from "../model/value.ts";
import type { Operator } from "./syntax.ts";

type Apply = (left: Value, right: Value) => Value;

export function isTrue(value: Value): boolean {
  return value !== false && value !== null && value !== undefined;
}

function isNumber(value: Value): value is Numeric {
  return isNumeric(value) && !(value instanceof JavaChar);
}

/** Numbers compare as integers, and a string with a string or a number as strings. Nothing else has an order. */
function order(left: Value, right: Value): number | undefined {
  if (isNumber(left) && isNumber(right)) {
    if (typeof left === "number" && typeof right === "number") return Math.trunc(left) - Math.trunc(right);
    return Number(longOf(left) - longOf(right));
  }
  const hasOrder = (isText(left) || isNumber(left)) && (isText(right) || isNumber(right));
  return hasOrder ? compareStrings(toRaw(left), toRaw(right)) : undefined;
}

function areEqual(left: Value, right: Value): boolean {
  if (isText(left) && isText(right)) return rawOf(left) === rawOf(right);
  if (right === null || right === undefined) return left === right;
  const difference = order(left, right);
  return difference === undefined ? valuesEqual(left, right) : difference === 0;
}

function comparison(holds: (difference: number) => boolean): Apply {
  return (left, right) => {
    const difference = order(left, right);
    if (difference === undefined) throw mistake(`Cannot compare ${describeValue(left)} with ${describeValue(right)}`);
    return holds(difference);
  };
}

function arithmetic(onInts: (a: number, b: number) => number, onLongs: (a: bigint, b: bigint) => bigint): Apply {
  return (left, right) => {
    if (!isNumber(left) || !isNumber(right)) {
      const found = describeValue(isNumber(left) ? right : left);
      throw mistake(`Arithmetic takes numbers, but got ${found}. To join text, write "$a$b"`);
    }
    if (typeof left !== "bigint" && typeof right !== "bigint") return onInts(intOf(left), intOf(right)) | 0;
    return BigInt.asIntN(64, onLongs(longOf(left), longOf(right)));
  };
}

function divisor<Integer extends number | bigint>(value: Integer): Integer {
  if (Number(value) === 0) throw javaError("ArithmeticException", "Division by zero");
  return value;
}

export const OPERATIONS: Readonly<Record<Exclude<Operator, "&&" | "||">, Apply>> = {
  "==": areEqual,
  "!=": (left, right) => !areEqual(left, right),
  "<": comparison((difference) => difference < 0),
  "<=": comparison((difference) => difference <= 0),
  ">": comparison((difference) => difference > 0),
  ">=": comparison((difference) => difference >= 0),
  "+": arithmetic(
    (a, b) => a + b,
    (a, b) => a + b,
  ),
  "-": arithmetic(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  "*": arithmetic(Math.imul, (a, b) => a * b),
  "/": arithmetic(
    (a, b) => a / divisor(b),
    (a, b) => a / divisor(b),
  ),
};
