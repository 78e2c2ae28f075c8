import { toInteger, toNumber, toRaw, toText, unexpected } from "../model/convert.ts";
import { isText, Markup } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { BOOLEAN, doubleOf, isNumeric, JavaFloat, LONG_MAX, LONG_MIN, longOf, type Numeric } from "./boxes.ts";
import { naturalOrder } from "./compare.ts";
import { javaError, type Methods, procedure } from "./define.ts";
import { rawArgument } from "./text.ts";

export function toNumeric(value: Value): Numeric {
  return isNumeric(value) ? value : toNumber(value);
}

function notANumber(value: Value, radix = 10): Error {
  if (value === null) return javaError("NumberFormatException", "Cannot parse null string");
  const under = radix === 10 ? "" : ` under radix ${radix}`;
  return javaError("NumberFormatException", `For input string: "${toRaw(value)}"${under}`);
}

export function parseWhole(value: Value, radixValue: Value, mostDigits = Infinity): bigint {
  const radix = toInteger(radixValue);
  const [, sign, text = ""] = (value !== null && /^([-+]?)0*([\da-z]+)$/i.exec(toRaw(value))) || [];
  if (text === "" || text.length > mostDigits) throw notANumber(value, radix);
  const digits = [...text].map((digit) => Number.parseInt(digit, radix));
  if (radix < 2 || digits.some(Number.isNaN)) throw notANumber(value, radix);
  return digits.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n) * (sign === "-" ? -1n : 1n);
}

function parseFraction(value: Value): number {
  const text = rawArgument(value).trim();
  if (text === "") throw javaError("NumberFormatException", "empty String");
  if (!/^[-+]?(NaN|Infinity|(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?[dDfF]?)$/.test(text)) throw notANumber(value);
  return Number.parseFloat(text);
}

function comparisons(convert: (value: Value) => Value): Methods<undefined> {
  const pair = "(left: number, right: number): number";
  return {
    compare: procedure(pair, (left, right) => naturalOrder(convert(left), convert(right))),
    min: procedure(pair, (left, right) => convert(naturalOrder(left, right) <= 0 ? left : right)),
    max: procedure(pair, (left, right) => convert(naturalOrder(left, right) >= 0 ? left : right)),
  };
}

function wholeClass(name: string, parseName: string, bits: number): ScriptClass {
  const box = (whole: bigint): Value => (bits === 64 ? whole : Number(whole));
  const long = (value: Value): bigint => longOf(toNumeric(value));
  const parse = (value: Value, radix: Value = 10): Value => {
    const whole = isNumeric(value) ? longOf(value) : parseWhole(value, radix, bits);
    if (BigInt.asIntN(bits, whole) !== whole) throw notANumber(value, toInteger(radix));
    return box(whole);
  };
  const parser = procedure("(text: string, radix?: number): number", parse);
  const unsigned = (value: Value, radix: number): Markup =>
    new Markup(BigInt.asUintN(bits, long(value)).toString(radix));
  return defineClass({
    name: `java.lang.${name}`,
    construct: procedure("(value: unknown)", parse),
    constants: {
      MAX_VALUE: box(LONG_MAX >> BigInt(64 - bits)),
      MIN_VALUE: box(LONG_MIN >> BigInt(64 - bits)),
      SIZE: bits,
    },
    staticMethods: {
      ...comparisons(parse),
      [parseName]: parser,
      valueOf: parser,
      decode: procedure("(text: string): number", (text) => {
        const [, sign = "", prefix, digits = ""] = /^([-+]?)(0x|#|0(?=.))?(.*)$/is.exec(rawArgument(text)) ?? [];
        return parse(sign + digits, prefix === "0" ? 8 : prefix ? 16 : 10);
      }),
      toString: procedure(
        "(value: number, radix?: number): string",
        (value, radix = 10) => new Markup(long(value).toString(toInteger(radix))),
      ),
      toHexString: procedure("(value: number): string", (value) => unsigned(value, 16)),
      toOctalString: procedure("(value: number): string", (value) => unsigned(value, 8)),
      toBinaryString: procedure("(value: number): string", (value) => unsigned(value, 2)),
      bitCount: procedure("(value: number): number", (value) => unsigned(value, 2).raw.replaceAll("0", "").length),
      signum: procedure("(value: number): number", (value) => Math.sign(toNumber(value))),
      sum: procedure("(left: number, right: number): number", (a, b) => box(BigInt.asIntN(bits, long(a) + long(b)))),
    },
  });
}

function fractionClass(name: string, box: (value: number) => Value, least: number, greatest: number): ScriptClass {
  const parse = (value: Value): Value => box(isNumeric(value) ? toNumber(value) : parseFraction(value));
  const limits = {
    MIN_VALUE: least,
    MAX_VALUE: greatest,
    NaN,
    POSITIVE_INFINITY: Infinity,
    NEGATIVE_INFINITY: -Infinity,
  };
  return defineClass({
    name: `java.lang.${name}`,
    construct: procedure("(value: unknown)", parse),
    constants: Object.fromEntries(Object.entries(limits).map(([key, value]) => [key, box(value)])),
    staticMethods: {
      ...comparisons(parse),
      [`parse${name}`]: procedure("(text: string): number", parse),
      valueOf: procedure("(value: unknown): number", parse),
      toString: procedure("(value: number): string", (value) => toText(parse(value))),
      isNaN: procedure("(value: number): boolean", (value) => Number.isNaN(toNumber(value))),
      isFinite: procedure("(value: number): boolean", (value) => Number.isFinite(toNumber(value))),
      isInfinite: procedure("(value: number): boolean", (value) => Math.abs(toNumber(value)) === Infinity),
    },
  });
}

function parseBoolean(value: Value): boolean {
  if (value !== null && !isText(value) && typeof value !== "boolean") throw unexpected("a string or boolean", value);
  return toRaw(value).toLowerCase() === "true";
}

export const NUMBER_CLASSES: readonly ScriptClass[] = [
  wholeClass("Byte", "parseByte", 8),
  wholeClass("Short", "parseShort", 16),
  wholeClass("Integer", "parseInt", 32),
  wholeClass("Long", "parseLong", 64),
  fractionClass("Float", (value) => new JavaFloat(value), 2 ** -149, (2 - 2 ** -23) * 2 ** 127),
  fractionClass("Double", doubleOf, Number.MIN_VALUE, Number.MAX_VALUE),
  defineClass({
    name: BOOLEAN.name,
    construct: procedure("(value: unknown)", parseBoolean),
    constants: { TRUE: true, FALSE: false },
    staticMethods: {
      parseBoolean: procedure("(text: string): boolean", parseBoolean),
      valueOf: procedure("(value: unknown): boolean", parseBoolean),
      toString: procedure("(value: boolean): string", (value) => toText(parseBoolean(value))),
      compare: procedure("(left: boolean, right: boolean): number", naturalOrder),
    },
  }),
];
