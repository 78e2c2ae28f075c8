import { type Command, type Commands, command } from "../commands/define.ts";
import { fail } from "../errors.ts";
import { booleanOf, floatOf, type Integer, type Numeric, narrowed, numberIn } from "../values/numbers.ts";
import { flag, Real, stringOf, type Word } from "../values/word.ts";
import { BINARY, compareNumbers, negate, realOf } from "./operators.ts";

const PLAIN_FUNCTIONS = "acos asin atan ceil cos cosh exp floor log log10 sin sinh sqrt tan tanh";

function numberOf(word: Word): Numeric {
  return numberIn(word) ?? fail(`expected number but got "${stringOf(word)}"`);
}

function whole(word: Word, round: (value: number) => number = Math.trunc): bigint {
  const number = numberOf(word);
  if (!(number instanceof Real)) return BigInt(number);
  return Number.isFinite(number.value) ? BigInt(round(number.value)) : fail("integer value too large to represent");
}

function squareRoot(square: bigint): Integer {
  if (square < 0n) fail("square root of negative argument");
  let root = 1n << BigInt(square.toString(16).length * 2);
  while (root * root > square) root = (root + square / root) / 2n;
  return narrowed(root);
}

function extreme(sign: number): Command {
  return command("value ?value ...?", (_, ...words) =>
    words.map(numberOf).reduce((best, each) => (compareNumbers(each, best) * sign > 0 ? each : best)),
  );
}

function ofTwo(apply: (a: number, b: number) => number): Command {
  return command("x y", (_, a, b) => realOf(apply(floatOf(a), floatOf(b))));
}

const wide = command("value", (_, word) => narrowed(BigInt.asIntN(64, whole(word))));

const FUNCTIONS: Commands = {
  ...Object.fromEntries(
    PLAIN_FUNCTIONS.split(" ").map((name) => [
      name,
      command("value", (_, x) => realOf(Math[name as "sin"](floatOf(x)))),
    ]),
  ),
  abs: command("value", (_, word) => (compareNumbers(numberOf(word), 0) < 0 ? negate(word) : numberOf(word))),
  atan2: ofTwo(Math.atan2),
  bool: command("value", (_, word) => flag(booleanOf(word))),
  double: command("value", (_, word) => new Real(floatOf(word))),
  entier: command("value", (_, word) => narrowed(whole(word))),
  fmod: ofTwo((a, b) => a % b),
  hypot: ofTwo(Math.hypot),
  int: wide,
  isqrt: command("value", (_, word) => squareRoot(whole(word))),
  max: extreme(1),
  min: extreme(-1),
  pow: ofTwo(Math.pow),
  rand: command("", () => new Real(Math.random())),
  round: command("value", (_, word) => narrowed(whole(word, (x) => Math.sign(x) * Math.round(Math.abs(x))))),
  wide,
};

function folding(operator: "+" | "*", start: number): Command {
  return command("?value ...?", (_, ...words) => words.reduce((total, word) => BINARY[operator](total, word), start));
}

const OPERATORS: Commands = {
  ...Object.fromEntries(
    Object.entries(BINARY).map(([name, apply]) => [name, command("x y", (_, x, y) => apply(x, y))]),
  ),
  "+": folding("+", 0),
  "*": folding("*", 1),
};

export const MATH_COMMANDS: Commands = Object.fromEntries([
  ...Object.entries(FUNCTIONS).map(([name, each]) => [`tcl::mathfunc::${name}`, each]),
  ...Object.entries(OPERATORS).map(([name, each]) => [`tcl::mathop::${name}`, each]),
]);
