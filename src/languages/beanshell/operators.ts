import { doubleOf, isInt, isNumeric, JavaChar, JavaFloat, longOf, type Numeric, numberOf } from "../java/boxes.ts";
import { javaError, mistake } from "../java/define.ts";
import { allowCharacters } from "../java/running.ts";
import { isSameString } from "../java/string.ts";
import { describeValue, toText, valuesEqual } from "../model/convert.ts";
import { ClassName } from "../model/dispatch.ts";
import { isText, joinText, Markup, rawOf, type Text } from "../model/markup.ts";
import type { Value } from "../model/value.ts";

export type Operator = (left: Value, right: Value) => Value;

/** What an operator does once both sides are promoted to one type. */
interface Arithmetic {
  int(a: number, b: number): number;
  long(a: bigint, b: bigint): bigint;
  double?(a: number, b: number): number;
  other?: Operator;
}

function isWhole(value: Value): value is number | bigint | JavaChar {
  return isInt(value) || typeof value === "bigint" || value instanceof JavaChar;
}

function isFloatOrLess(value: Numeric): boolean {
  return value instanceof JavaFloat || isWhole(value);
}

function refuse(symbol: string, ...operands: Value[]): never {
  const message = `The operator ${symbol} cannot take ${operands.map(describeValue).join(" and ")}`;
  throw operands.includes(null) ? javaError("NullPointerException", message) : mistake(message);
}

function arithmetic(symbol: string, { int, long, double, other }: Arithmetic): [string, Operator] {
  const apply: Operator = (left, right) => {
    if (isInt(left) && isInt(right)) return int(left, right) | 0;
    if (!isNumeric(left) || !isNumeric(right)) return other?.(left, right) ?? refuse(symbol, left, right);
    if (isWhole(left) && isWhole(right)) {
      if (typeof left !== "bigint" && typeof right !== "bigint") return int(numberOf(left), numberOf(right)) | 0;
      return BigInt.asIntN(64, long(longOf(left), longOf(right)));
    }
    if (!double) return refuse(symbol, left, right);
    if (!isFloatOrLess(left) || !isFloatOrLess(right)) return doubleOf(double(numberOf(left), numberOf(right)));
    return new JavaFloat(double(Math.fround(numberOf(left)), Math.fround(numberOf(right))));
  };
  return [symbol, apply];
}

/** The left side alone decides the type of a shift. */
function shift(symbol: string, { int, long }: Arithmetic): [string, Operator] {
  const apply: Operator = (left, right) => {
    if (!isWhole(left) || !isWhole(right)) return refuse(symbol, left, right);
    const count = longOf(right) & 63n;
    return typeof left === "bigint" ? BigInt.asIntN(64, long(left, count)) : int(numberOf(left), Number(count)) | 0;
  };
  return [symbol, apply];
}

function comparison(symbol: string, holds: (a: number | bigint, b: number | bigint) => boolean): [string, Operator] {
  const apply: Operator = (left, right) => {
    if (!isNumeric(left) || !isNumeric(right)) return refuse(symbol, left, right);
    return holds(typeof left === "object" ? left.value : left, typeof right === "object" ? right.value : right);
  };
  return [symbol, apply];
}

function divisor<Whole extends number | bigint>(value: Whole): Whole {
  if (value === 0 || value === 0n) throw javaError("ArithmeticException", "/ by zero");
  return value;
}

function logical(combine: (a: boolean, b: boolean) => boolean): Operator {
  return (left, right) => (typeof left === "boolean" && typeof right === "boolean" ? combine(left, right) : undefined);
}

/** As in BeanShell, an undefined variable joins a string as `void`. */
function join(left: Value, right: Value): Text | undefined {
  if (!isText(left) && !isText(right)) return undefined;
  const start = left === undefined ? "void" : toText(left);
  const end = right === undefined ? "void" : toText(right);
  allowCharacters(rawOf(start).length + rawOf(end).length);
  const addsNoText = start instanceof Markup && end instanceof Markup && end.textSpans.length === 0;
  return addsNoText ? new Markup(start.raw + end.raw, start.textSpans) : joinText(start, end);
}

/** Java's `==`. */
export function isSame(left: Value, right: Value): boolean {
  if (isText(left) && isText(right)) return isSameString(left, right);
  if (left instanceof ClassName) return valuesEqual(left, right);
  if (!isNumeric(left) || !isNumeric(right)) return left === right;
  return typeof left === "bigint" && typeof right === "bigint" ? left === right : numberOf(left) === numberOf(right);
}

const BINARY_OPERATORS: ReadonlyMap<string, Operator> = new Map([
  arithmetic("+", { int: (a, b) => a + b, long: (a, b) => a + b, double: (a, b) => a + b, other: join }),
  arithmetic("-", { int: (a, b) => a - b, long: (a, b) => a - b, double: (a, b) => a - b }),
  arithmetic("*", { int: Math.imul, long: (a, b) => a * b, double: (a, b) => a * b }),
  arithmetic("/", { int: (a, b) => a / divisor(b), long: (a, b) => a / divisor(b), double: (a, b) => a / b }),
  arithmetic("%", { int: (a, b) => a % divisor(b), long: (a, b) => a % divisor(b), double: (a, b) => a % b }),
  arithmetic("&", { int: (a, b) => a & b, long: (a, b) => a & b, other: logical((a, b) => a && b) }),
  arithmetic("|", { int: (a, b) => a | b, long: (a, b) => a | b, other: logical((a, b) => a || b) }),
  arithmetic("^", { int: (a, b) => a ^ b, long: (a, b) => a ^ b, other: logical((a, b) => a !== b) }),
  shift("<<", { int: (a, b) => a << b, long: (a, b) => a << b }),
  shift(">>", { int: (a, b) => a >> b, long: (a, b) => a >> b }),
  shift(">>>", { int: (a, b) => a >>> b, long: (a, b) => BigInt.asUintN(64, a) >> b }),
  comparison("<", (a, b) => a < b),
  comparison(">", (a, b) => a > b),
  comparison("<=", (a, b) => a <= b),
  comparison(">=", (a, b) => a >= b),
  ["==", isSame],
  ["!=", (left, right) => !isSame(left, right)],
]);

export function binaryOperator(symbol: string): Operator {
  return BINARY_OPERATORS.get(symbol) as Operator;
}

export function unaryOperator(symbol: string): (operand: Value) => Value {
  if (symbol === "!") return (operand) => !truthOf(operand);
  const [apply, by] = [binaryOperator(symbol === "~" ? "^" : "*"), symbol === "+" ? 1 : -1];
  const accepts = symbol === "~" ? isWhole : isNumeric;
  return (operand) => (accepts(operand) ? apply(operand, by) : refuse(symbol, operand));
}

export function truthOf(value: Value): boolean {
  if (typeof value === "boolean") return value;
  throw mistake(`A condition must be true or false, but this is ${describeValue(value)}`);
}
