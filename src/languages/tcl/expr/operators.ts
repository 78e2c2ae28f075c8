import { compareStrings } from "../../java/compare.ts";
import { runningBudget } from "../../java/running.ts";
import { fail, TclError } from "../errors.ts";
import { itemsOf } from "../values/lists.ts";
import { booleanWord, type Integer, type Numeric, narrowed, numberIn } from "../values/numbers.ts";
import { flag, Real, stringOf, type Word } from "../values/word.ts";

type Binary = (left: Word, right: Word) => Word;

/** Larger integers take so long to multiply that the time limit could not interrupt it. */
const MOST_BITS = 1_000_000;

export function realOf(value: number): Real {
  return Number.isNaN(value) ? fail("domain error: argument not in valid range") : new Real(value);
}

function operand(word: Word, operator: string): Numeric {
  const number = numberIn(word);
  if (number !== null) return number;
  const text = stringOf(word);
  const kind = /^\s*[-+]?0\d+\s*$/.test(text)
    ? "invalid octal number"
    : `${text === "" ? "empty" : "non-numeric"} string`;
  return fail(`can't use ${kind} as operand of "${operator}"`);
}

function integerOperand(word: Word, operator: string): Integer {
  const number = operand(word, operator);
  return number instanceof Real ? fail(`can't use floating-point value as operand of "${operator}"`) : number;
}

function plain(number: Numeric): Integer {
  return number instanceof Real ? number.value : number;
}

/** Sums, differences and products of small integers are exact in floating point, so those need no `bigint`. */
function arithmetic(
  operator: string,
  onFloats: (a: number, b: number) => number,
  onIntegers: (a: bigint, b: bigint) => bigint,
  isExact = true,
): Binary {
  return (left, right) => {
    const a = operand(left, operator);
    const b = operand(right, operator);
    if (a instanceof Real || b instanceof Real) return realOf(onFloats(Number(plain(a)), Number(plain(b))));
    const quick = isExact && typeof a === "number" && typeof b === "number" ? onFloats(a, b) : Number.NaN;
    return Number.isSafeInteger(quick) ? quick + 0 : checked(onIntegers(BigInt(a), BigInt(b)));
  };
}

function checked(result: bigint): Integer {
  const integer = narrowed(result);
  if (typeof integer === "number") return integer;
  if (runningBudget().isSpent) throw runningBudget().timeError();
  return BigInt.asIntN(MOST_BITS, result) === result ? result : fail("integer value too large to represent");
}

function integral(operator: string, apply: (a: bigint, b: bigint) => bigint): Binary {
  return (left, right) =>
    checked(apply(BigInt(integerOperand(left, operator)), BigInt(integerOperand(right, operator))));
}

/** The remainder takes the divisor's sign, and the quotient rounds down. */
function modulo(a: bigint, b: bigint): bigint {
  if (b === 0n) throw new TclError("divide by zero", "ARITH DIVZERO {divide by zero}");
  return ((a % b) + b) % b;
}

function power(base: bigint, exponent: bigint): bigint {
  if (base === 0n && exponent < 0n) fail("exponentiation of zero by negative power");
  if (base === 1n || base === -1n) return exponent % 2n === 0n ? 1n : base;
  if (exponent < 0n) return 0n;
  if (base !== 0n && (base.toString(2).length - 1) * Number(exponent) > MOST_BITS) fail("exponent too large");
  return base ** exponent;
}

function shift(by: bigint, most = Infinity): bigint {
  if (by > most) fail("integer value too large to represent");
  return by < 0n ? fail("negative shift argument") : by;
}

export function compareNumbers(left: Numeric, right: Numeric): number {
  const a = plain(left);
  const b = plain(right);
  return a < b ? -1 : flag(a > b);
}

function comparison(holds: (order: number) => boolean): Binary {
  return (left, right) => {
    const a = numberIn(left);
    const b = a === null ? null : numberIn(right);
    return flag(
      holds(a === null || b === null ? compareStrings(stringOf(left), stringOf(right)) : compareNumbers(a, b)),
    );
  };
}

function isIn(word: Word, list: Word): boolean {
  return itemsOf(list).map(stringOf).includes(stringOf(word));
}

export const BINARY = {
  "**": arithmetic("**", Math.pow, power, false),
  "*": arithmetic(
    "*",
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  "/": arithmetic(
    "/",
    (a, b) => a / b,
    (a, b) => (a - modulo(a, b)) / b,
    false,
  ),
  "%": integral("%", modulo),
  "+": arithmetic(
    "+",
    (a, b) => a + b,
    (a, b) => a + b,
  ),
  "-": arithmetic(
    "-",
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  "<<": integral("<<", (a, b) => a << shift(b, MOST_BITS)),
  ">>": integral(">>", (a, b) => a >> shift(b)),
  "<": comparison((order) => order < 0),
  ">": comparison((order) => order > 0),
  "<=": comparison((order) => order <= 0),
  ">=": comparison((order) => order >= 0),
  "==": comparison((order) => order === 0),
  "!=": comparison((order) => order !== 0),
  eq: (left, right) => flag(stringOf(left) === stringOf(right)),
  ne: (left, right) => flag(stringOf(left) !== stringOf(right)),
  in: (left, right) => flag(isIn(left, right)),
  ni: (left, right) => flag(!isIn(left, right)),
  "&": integral("&", (a, b) => a & b),
  "^": integral("^", (a, b) => a ^ b),
  "|": integral("|", (a, b) => a | b),
} satisfies Record<string, Binary>;

export function negate(word: Word): Numeric {
  const number = operand(word, "-");
  return number instanceof Real ? new Real(-number.value) : narrowed(-BigInt(number));
}

export const UNARY: Readonly<Record<string, (word: Word) => Word>> = {
  "-": negate,
  "+": (word) => operand(word, "+"),
  "~": (word) => narrowed(~BigInt(integerOperand(word, "~"))),
  "!": (word) => flag(!(booleanWord(stringOf(word)) ?? Number(plain(operand(word, "!"))) !== 0)),
};
