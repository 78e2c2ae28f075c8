import { toInteger, toRaw, unexpected } from "../model/convert.ts";
import { Markup } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { doubleOf, isNumeric, JavaFloat, numberOf } from "./boxes.ts";
import {
  allowDigits,
  type Decimal,
  digitsOf,
  divideRounding,
  exactDecimal,
  exponentOf,
  magnitude,
  parseDecimal,
  powerOfTen,
  ROUNDING_MODES,
  type RoundingMode,
  rescale,
} from "./decimal.ts";
import { defineEnum, javaError, type Methods, method, procedure } from "./define.ts";
import { parseWhole } from "./number-statics.ts";
import { rawArgument } from "./text.ts";

/** A `BigDecimal`, or a `BigInteger`, whose scale is always 0. */
export class BigNumber implements ScriptObject, Decimal {
  readonly units: bigint;
  readonly scale: number;

  constructor(
    readonly scriptClass: ScriptClass,
    { units, scale }: Decimal,
  ) {
    allowDigits(String(units).length);
    this.units = units;
    this.scale = scale;
  }
}

function operand(value: Value): BigNumber {
  if (value instanceof BigNumber) return value;
  throw unexpected("a BigDecimal or BigInteger", value);
}

function divisor(value: Value): BigNumber {
  if (operand(value).units === 0n) throw javaError("ArithmeticException", "Division by zero");
  return operand(value);
}

/** Combines the units of two numbers, at the finer of their scales. */
function aligned(a: Decimal, b: Decimal, combine: (a: bigint, b: bigint) => bigint): Decimal {
  const scale = Math.max(a.scale, b.scale);
  return { units: combine(rescale(a, scale, "DOWN").units, rescale(b, scale, "DOWN").units), scale };
}

function compare(self: BigNumber, other: Value): number {
  return Math.sign(Number(aligned(self, operand(other), (a, b) => a - b).units));
}

function operation(
  signature: string,
  compute: (self: BigNumber, ...args: Value[]) => Decimal,
): Methods<BigNumber>[string] {
  return method(`(${signature}): Number`, (self, ...args) => new BigNumber(self.scriptClass, compute(self, ...args)));
}

/** Takes a `RoundingMode`, or one of the older `ROUND_` numbers. */
export function roundingModeOf(value: Value): RoundingMode {
  const mode = ROUNDING_MODES.find((name, index) => value === index || value === ROUNDING_MODE.constants.get(name));
  if (!mode) throw unexpected("a RoundingMode", value);
  return mode;
}

function quotient(a: Decimal, b: Decimal, scale: number, mode: RoundingMode): Decimal {
  const shift = scale - a.scale + b.scale;
  const [up, down] = [powerOfTen(Math.max(shift, 0)), powerOfTen(Math.max(-shift, 0))];
  return { units: divideRounding(a.units * up, b.units * down, mode), scale };
}

function divide(self: BigNumber, by: Value, ...rounding: Value[]): Decimal {
  const other = divisor(by);
  if (rounding.length > 0) {
    return quotient(
      self,
      other,
      rounding.length > 1 ? toInteger(rounding[0]) : self.scale,
      roundingModeOf(rounding.at(-1)),
    );
  }
  // A quotient that ends at all does so within as many places as the divisor has bits.
  const [preferred, places] = [self.scale - other.scale, other.units.toString(2).length];
  if ((self.units * powerOfTen(places)) % other.units !== 0n) {
    throw javaError("ArithmeticException", "Non-terminating decimal expansion; no exact representable decimal result.");
  }
  return withoutZeros(quotient(self, other, preferred + places, "DOWN"), preferred);
}

function withoutZeros({ units, scale }: Decimal, leastScale: number): Decimal {
  const zeros =
    units === 0n ? scale - Math.max(leastScale, 0) : [...String(units)].reverse().findIndex((digit) => digit !== "0");
  return rescale({ units, scale }, Math.max(scale - zeros, leastScale), "DOWN");
}

function plainText(decimal: Decimal): string {
  return (decimal.units < 0n ? "-" : "") + digitsOf(decimal).filter(Boolean).join(".");
}

function scientificText(decimal: Decimal): string {
  const exponent = exponentOf(decimal);
  if (decimal.scale >= 0 && exponent >= -6) return plainText(decimal);
  return `${plainText({ units: decimal.units, scale: decimal.scale + exponent })}E${exponent < 0 ? "" : "+"}${exponent}`;
}

const wholePart = (self: Decimal): bigint => rescale(self, 0, "DOWN").units;

const BIG_NUMBER = defineClass<BigNumber>({
  name: "java.lang.Number",
  implements: ["java.lang.Comparable", "java.io.Serializable"],
  methods: {
    add: operation("other: Number", (self, other) => aligned(self, operand(other), (a, b) => a + b)),
    subtract: operation("other: Number", (self, other) => aligned(self, operand(other), (a, b) => a - b)),
    remainder: operation("other: Number", (self, other) => aligned(self, divisor(other), (a, b) => a % b)),
    multiply: operation("other: Number", ({ units, scale }, other) => ({
      units: units * operand(other).units,
      scale: scale + operand(other).scale,
    })),
    pow: operation("exponent: number", ({ units, scale }, exponent) => {
      const count = toInteger(exponent);
      if (count < 0) throw javaError("ArithmeticException", "Negative exponent");
      allowDigits(((magnitude(units).toString(2).length - 1) * count) / 4);
      return { units: units ** BigInt(count), scale: scale * count };
    }),
    negate: operation("", ({ units, scale }) => ({ units: -units, scale })),
    abs: operation("", ({ units, scale }) => ({ units: magnitude(units), scale })),
    min: operation("other: Number", (self, other) => (compare(self, other) <= 0 ? self : operand(other))),
    max: operation("other: Number", (self, other) => (compare(self, other) >= 0 ? self : operand(other))),
    compareTo: method("(other: Number): number", compare),
    signum: method("(): number", (self) => Math.sign(Number(self.units))),
    intValue: method("(): number", (self) => Number(BigInt.asIntN(32, wholePart(self)))),
    longValue: method("(): number", (self) => BigInt.asIntN(64, wholePart(self))),
    floatValue: method("(): number", (self) => new JavaFloat(Number(scientificText(self)))),
    doubleValue: method("(): number", (self) => doubleOf(Number(scientificText(self)))),
    hashCode: method("(): number", (self) => Number(BigInt.asIntN(32, self.units * 31n + BigInt(self.scale)))),
  },
  toText: (self) => new Markup(scientificText(self)),
  equals: (self, other) => other instanceof BigNumber && other.units === self.units && other.scale === self.scale,
});

function parse(value: Value): Decimal {
  const decimal = parseDecimal(rawArgument(value));
  if (!decimal) throw javaError("NumberFormatException", `For input string: "${toRaw(value)}"`);
  return decimal;
}

function withConstants(type: ScriptClass, more: Record<string, Value> = {}): ScriptClass {
  const [ZERO, ONE, TEN] = [0n, 1n, 10n].map((units) => new BigNumber(type, { units, scale: 0 }));
  return defineClass({ ...type.description, constants: { ZERO, ONE, TEN, ...more } });
}

function newDecimal(value: Value): BigNumber {
  const isDouble = isNumeric(value) && typeof value !== "bigint" && Number.isFinite(numberOf(value));
  return new BigNumber(BIG_DECIMAL, isDouble ? exactDecimal(numberOf(value)) : parse(value));
}

function newInteger(value: Value, radix: Value = 10): BigNumber {
  allowDigits(rawArgument(value).length);
  return new BigNumber(BIG_INTEGER, { units: parseWhole(value, radix), scale: 0 });
}

const BIG_DECIMAL: ScriptClass = defineClass<BigNumber>({
  name: "java.math.BigDecimal",
  extends: BIG_NUMBER,
  construct: procedure("(value: unknown)", newDecimal),
  staticMethods: {
    valueOf: procedure("(value: number, scale?: number): BigDecimal", (value, scale = 0) => {
      const decimal = parse(value);
      return new BigNumber(BIG_DECIMAL, { ...decimal, scale: decimal.scale + toInteger(scale) });
    }),
  },
  methods: {
    divide: operation("other: Number, scaleOrMode?: unknown, mode?: RoundingMode", divide),
    setScale: operation("scale: number, mode?: RoundingMode", (self, scale, mode) =>
      rescale(self, toInteger(scale), mode === undefined ? "UNNECESSARY" : roundingModeOf(mode)),
    ),
    stripTrailingZeros: operation("", (self) => withoutZeros(self, -Infinity)),
    scale: method("(): number", (self) => self.scale),
    precision: method("(): number", (self) => String(magnitude(self.units)).length),
    toPlainString: method("(): string", (self) => new Markup(plainText(self))),
    toBigInteger: method("(): BigInteger", (self) => newInteger(wholePart(self))),
  },
});

const BIG_INTEGER: ScriptClass = defineClass<BigNumber>({
  name: "java.math.BigInteger",
  extends: BIG_NUMBER,
  construct: procedure("(digits: string, radix?: number)", newInteger),
  staticMethods: { valueOf: procedure("(value: number): BigInteger", newInteger) },
  methods: {
    divide: operation("other: Number", (self, other) => quotient(self, divisor(other), 0, "DOWN")),
    mod: operation("other: Number", (self, other) => aligned(self, divisor(other), (a, b) => ((a % b) + b) % b)),
    toString: method<BigNumber>("(radix?: number): string", (self, radix = 10) =>
      self.units.toString(toInteger(radix)),
    ),
  },
});

const ROUNDING_MODE = defineEnum("java.math.RoundingMode", ROUNDING_MODES);

export const BIG_NUMBER_CLASSES = [
  withConstants(BIG_DECIMAL, Object.fromEntries(ROUNDING_MODES.map((name, index) => [`ROUND_${name}`, index]))),
  withConstants(BIG_INTEGER),
  ROUNDING_MODE,
];
