import { Markup, type Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { type Methods, method, mistake } from "./define.ts";

/** A double that a bare `number` cannot stand for, because it would pass for an int. Make one with `doubleOf`. */
export class JavaDouble implements ScriptObject {
  constructor(readonly value: number) {}

  get scriptClass(): ScriptClass {
    return DOUBLE;
  }
}

export class JavaFloat implements ScriptObject {
  readonly value: number;

  constructor(value: number) {
    this.value = Math.fround(value);
  }

  get scriptClass(): ScriptClass {
    return FLOAT;
  }
}

export class JavaChar implements ScriptObject {
  static readonly #known = new Map<number, JavaChar>();

  private constructor(
    readonly value: number,
    readonly isMarkup: boolean,
  ) {}

  /** A character is text unless an author wrote it. */
  static of(code: number, isMarkup = false): JavaChar {
    const unit = code & 0xffff;
    const key = isMarkup ? ~unit : unit;
    const char = JavaChar.#known.get(key) ?? new JavaChar(unit, isMarkup);
    JavaChar.#known.set(key, char);
    return char;
  }

  get text(): Text {
    const raw = String.fromCharCode(this.value);
    return this.isMarkup ? new Markup(raw) : raw;
  }

  get scriptClass(): ScriptClass {
    return CHARACTER;
  }
}

export type Numeric = number | bigint | JavaDouble | JavaFloat | JavaChar;

export function isInt(value: Value): value is number & { readonly int?: true } {
  return typeof value === "number" && (value | 0) === value;
}

export function doubleOf(value: number): number | JavaDouble {
  return (value | 0) === value ? new JavaDouble(value) : value;
}

export function isNumeric(value: Value): value is Numeric {
  if (typeof value !== "object") return typeof value === "number" || typeof value === "bigint";
  return value instanceof JavaDouble || value instanceof JavaChar || value instanceof JavaFloat;
}

export function numberOf(value: Numeric): number {
  return typeof value === "object" ? value.value : Number(value);
}

/** Java's `(int)`: a long loses its high bits, and a double is cut and clamped. */
export function intOf(value: Numeric): number {
  if (typeof value === "bigint") return Number(BigInt.asIntN(32, value));
  return Math.max(-0x80000000, Math.min(0x7fffffff, numberOf(value))) | 0;
}

export const LONG_MAX = 2n ** 63n - 1n;
export const LONG_MIN = -(2n ** 63n);

/** Java's `(long)`. */
export function longOf(value: Numeric): bigint {
  if (typeof value === "bigint") return value;
  const number = numberOf(value);
  if (Math.abs(number) >= 2 ** 63) return number > 0 ? LONG_MAX : LONG_MIN;
  return Number.isNaN(number) ? 0n : BigInt(Math.trunc(number));
}

/** Java's `Double.toString`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  // Java prints at least two digits, and only here does that give other ones.
  if (Math.abs(value) === Number.MIN_VALUE) return value < 0 ? "-4.9E-324" : "4.9E-324";
  const withPoint = (digits: string): string => (digits.includes(".") ? digits : `${digits}.0`);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return withPoint(String(value));
  const [digits = "", exponent] = value.toExponential().split("e");
  return `${withPoint(digits)}E${Number(exponent)}`;
}

/** Prints the fewest digits that tell this float from its neighbours. */
function formatFloat(value: number): string {
  for (let digits = 2; digits < 10 && value !== 0; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return formatDouble(rounded);
  }
  return formatDouble(value);
}

export function compareNumbers(left: Numeric, right: Numeric): number {
  const a = typeof left === "object" ? left.value : left;
  const b = typeof right === "object" ? right.value : right;
  if (a < b) return -1;
  return a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function comparable(other: Value): Numeric {
  if (!isNumeric(other)) throw mistake("A number can be compared only with a number");
  return other;
}

const NUMBER_METHODS: Methods<Numeric> = {
  byteValue: method("(): number", (self) => (intOf(self) << 24) >> 24),
  shortValue: method("(): number", (self) => (intOf(self) << 16) >> 16),
  intValue: method("(): number", intOf),
  longValue: method("(): number", longOf),
  floatValue: method("(): number", (self) => new JavaFloat(numberOf(self))),
  doubleValue: method("(): number", (self) => doubleOf(numberOf(self))),
  isNaN: method("(): boolean", (self) => Number.isNaN(numberOf(self))),
  isInfinite: method("(): boolean", (self) => Math.abs(numberOf(self)) === Infinity),
  compareTo: method("(other: number): number", (self, other) => compareNumbers(self, comparable(other))),
};

function numberClass(name: string, format: (value: Numeric) => string, holds: (other: Value) => boolean): ScriptClass {
  return defineClass<Numeric>({
    name: `java.lang.${name}`,
    implements: ["java.lang.Number", "java.lang.Comparable", "java.io.Serializable"],
    methods: NUMBER_METHODS,
    toText: (self) => new Markup(format(self)),
    equals: (self, other) => holds(other) && compareNumbers(self, other as Numeric) === 0,
  });
}

export const INTEGER = numberClass("Integer", String, isInt);
export const LONG = numberClass("Long", String, (other) => typeof other === "bigint");
export const DOUBLE = numberClass(
  "Double",
  (self) => formatDouble(numberOf(self)),
  (other) => other instanceof JavaDouble || (typeof other === "number" && !isInt(other)),
);
export const FLOAT = numberClass(
  "Float",
  (self) => formatFloat(numberOf(self)),
  (other) => other instanceof JavaFloat,
);

export const CHARACTER = defineClass<JavaChar>({
  name: "java.lang.Character",
  implements: ["java.lang.Comparable", "java.io.Serializable"],
  methods: {
    charValue: method("(): string", (self) => self),
    compareTo: method("(other: string): number", (self, other) => self.value - numberOf(comparable(other))),
  },
  toText: (self) => self.text,
  equals: (self, other) => other instanceof JavaChar && other.value === self.value,
});

export const BOOLEAN = defineClass<boolean>({
  name: "java.lang.Boolean",
  implements: ["java.lang.Comparable", "java.io.Serializable"],
  methods: {
    booleanValue: method("(): boolean", (self) => self),
    compareTo: method("(other: boolean): number", (self, other) => Number(self) - Number(other === true)),
  },
});
