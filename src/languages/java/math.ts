import { toNumber } from "../model/convert.ts";
import { defineClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { doubleOf, intOf, isInt, JavaChar, JavaFloat, longOf, type Numeric, numberOf } from "./boxes.ts";
import { divideRounding, magnitude } from "./decimal.ts";
import { javaError, type Methods, procedure } from "./define.ts";
import { toNumeric } from "./number-statics.ts";

const ONE = "(value: number): number";
const TWO = "(left: number, right: number): number";

const ON_DOUBLES: Record<string, (value: number) => number> = {
  ...Object.fromEntries(
    (
      [
        "sqrt",
        "cbrt",
        "exp",
        "log",
        "log10",
        "floor",
        "ceil",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
      ] as const
    ).map((name) => [name, Math[name]]),
  ),
  signum: Math.sign,
  rint: (value) => (Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value)),
  toRadians: (value) => value * (Math.PI / 180),
  toDegrees: (value) => value * (180 / Math.PI),
};

const isSmall = (value: Numeric): boolean => isInt(value) || value instanceof JavaChar;
const isWhole = (value: Numeric): boolean => isSmall(value) || typeof value === "bigint";

/** A method with an overload for each number type, so that the result has the widest type among the arguments. */
function overloaded(
  signature: string,
  whole: (a: bigint, b: bigint, bits: number) => bigint,
  fraction?: (...args: number[]) => number,
): Methods<undefined>[string] {
  return procedure(signature, (...values): Value => {
    const args = values.map(toNumeric);
    if (fraction && !args.every(isWhole)) {
      const result = fraction(...args.map(numberOf));
      return args.every((each) => isWhole(each) || each instanceof JavaFloat)
        ? new JavaFloat(result)
        : doubleOf(result);
    }
    const [a = 0n, b = 0n] = args.map(longOf);
    return args.every(isSmall) ? intOf(whole(a, b, 32)) : BigInt.asIntN(64, whole(a, b, 64));
  });
}

function floorDivide(a: bigint, b: bigint): bigint {
  if (b === 0n) throw javaError("ArithmeticException", "/ by zero");
  return divideRounding(a, b, "FLOOR");
}

function exact(result: bigint, bits: number): bigint {
  if (BigInt.asIntN(bits, result) === result) return result;
  throw javaError("ArithmeticException", `${bits === 32 ? "integer" : "long"} overflow`);
}

export const MATH = defineClass({
  name: "java.lang.Math",
  constants: { PI: Math.PI, E: Math.E },
  staticMethods: {
    ...Object.fromEntries(
      Object.entries(ON_DOUBLES).map(([name, compute]) => [
        name,
        procedure(ONE, (a) => doubleOf(compute(toNumber(a)))),
      ]),
    ),
    ...Object.fromEntries(
      (["pow", "atan2", "hypot"] as const).map((name) => [
        name,
        procedure(TWO, (a, b) => doubleOf(Math[name](toNumber(a), toNumber(b)))),
      ]),
    ),
    abs: overloaded(ONE, magnitude, Math.abs),
    min: overloaded(TWO, (a, b) => (a + b - magnitude(a - b)) / 2n, Math.min),
    max: overloaded(TWO, (a, b) => (a + b + magnitude(a - b)) / 2n, Math.max),
    floorDiv: overloaded(TWO, floorDivide),
    floorMod: overloaded(TWO, (a, b) => a - floorDivide(a, b) * b),
    addExact: overloaded(TWO, (a, b, bits) => exact(a + b, bits)),
    subtractExact: overloaded(TWO, (a, b, bits) => exact(a - b, bits)),
    multiplyExact: overloaded(TWO, (a, b, bits) => exact(a * b, bits)),
    toIntExact: procedure(ONE, (value) => intOf(exact(longOf(toNumeric(value)), 32))),
    round: procedure(ONE, (value) =>
      (value instanceof JavaFloat || isInt(value) ? intOf : longOf)(Math.round(toNumber(value))),
    ),
    random: procedure("(): number", () => doubleOf(Math.random())),
  },
});
