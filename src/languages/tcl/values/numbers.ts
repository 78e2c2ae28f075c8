import { fail } from "../errors.ts";
import { Literal, Real, stringOf, type Word } from "./word.ts";

export type Integer = number | bigint;
export type Numeric = Integer | Real;

const SHORT_DECIMAL = /^-?[1-9]\d{0,14}$/;
const INTEGER = /^([-+]?)(?:(0x[\da-f]+|0b[01]+|0o[0-7]+|[1-9]\d*|0)|0([0-7]+))$/i;
const REAL = /^[-+]?(?:(?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+)$/i;
const INDEX = /^(end|[-+]?\w+)(?:([-+])([-+]?\w+))?$/;

export function narrowed(value: bigint): Integer {
  return value >= Number.MIN_SAFE_INTEGER && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;
}

/** The number that a word spells, or null. */
export function numberIn(word: Word): Numeric | null {
  if (typeof word === "number" || typeof word === "bigint" || word instanceof Real) return word;
  if (!(word instanceof Literal)) return parseNumber(stringOf(word));
  if (word.number === undefined) word.number = parseNumber(word.raw);
  return word.number;
}

function parseNumber(spaced: string): Numeric | null {
  if (SHORT_DECIMAL.test(spaced)) return Number(spaced);
  const text = spaced.trim();
  const [, sign, digits, octal] = INTEGER.exec(text) ?? [];
  if (sign !== undefined) return narrowed(BigInt(digits ?? `0o${octal}`) * (sign === "-" ? -1n : 1n));
  if (REAL.test(text)) return new Real(Number(text));
  return /^[-+]?inf(?:inity)?$/i.test(text) ? new Real(text.startsWith("-") ? -Infinity : Infinity) : null;
}

export function integerOf(word: Word): Integer {
  const number = numberIn(word);
  return number === null || number instanceof Real ? fail(`expected integer but got "${stringOf(word)}"`) : number;
}

/** An integer that is a count or a size. */
export function countOf(word: Word): number {
  return Number(integerOf(word));
}

export function floatOf(word: Word): number {
  const number = numberIn(word) ?? fail(`expected floating-point number but got "${stringOf(word)}"`);
  return number instanceof Real ? number.value : Number(number);
}

/** `yes`, `off` and their like, which may be cut short. */
export function booleanWord(text: string): boolean | undefined {
  if (/^(?:1|t|tr|tru|true|y|ye|yes|on)$/i.test(text)) return true;
  return /^(?:0|f|fa|fal|fals|false|n|no|of|off)$/i.test(text) ? false : undefined;
}

export function booleanOf(word: Word): boolean {
  if (typeof word === "number") return word !== 0;
  if (numberIn(word) !== null) return floatOf(word) !== 0;
  return booleanWord(stringOf(word)) ?? fail(`expected boolean value but got "${stringOf(word)}"`);
}

/** `3`, `end`, `end-1` or `2+1`, where `end` stands for `last`. It may be out of range. */
export function indexOf(word: Word, last: number): number {
  const plain = numberIn(word);
  if (typeof plain === "number") return plain;
  const [, first = "", sign, second = "0"] = INDEX.exec(stringOf(word)) ?? [];
  const [base, step] = [first === "end" ? last : parseNumber(first), parseNumber(second)];
  if (typeof base === "number" && typeof step === "number") return sign === "-" ? base - step : base + step;
  return fail(`bad index "${stringOf(word)}": must be integer?[+-]integer? or end?[+-]integer?`);
}

/** The start and end of an inclusive range of indices, cut to fit. */
export function rangeOf(first: Word, last: Word, length: number): [start: number, end: number] {
  const start = Math.min(length, Math.max(0, indexOf(first, length - 1)));
  return [start, Math.max(start, Math.min(length, indexOf(last, length - 1) + 1))];
}
