import { toBoolean, toInteger, toRaw, unexpected } from "../model/convert.ts";
import { html, Markup, rawOf, type Text } from "../model/markup.ts";
import { defineClass, type MethodDescription, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { BigNumber } from "./big-numbers.ts";
import { doubleOf, isNumeric, numberOf } from "./boxes.ts";
import {
  allowDigits,
  type Decimal,
  digitsOf,
  exactDecimal,
  grouped,
  parseDecimal,
  ROUNDING_MODES,
  type RoundingMode,
  rescale,
  shortestDecimal,
} from "./decimal.ts";
import { javaError, method, procedure } from "./define.ts";
import { mapRuns, rawArgument, textArgument } from "./text.ts";

type Affixes = readonly [prefix: Text, suffix: Text];

interface DecimalFormat extends ScriptObject {
  readonly positive: Affixes;
  readonly negative: Affixes;
  /** 2 for a percentage. */
  readonly shift: number;
  readonly groupSize: number;
  isGrouped: boolean;
  fewestWhole: number;
  fewestDecimals: number;
  mostDecimals: number;
  rounding: RoundingMode;
}

const AFFIX = "((?:'[^']*'|[^#0,.';])*)";
const SUBPATTERN = `${AFFIX}([#,]*[0,]*)(?:\\.(0*)(#*))?${AFFIX}`;
const PATTERN = new RegExp(`^${SUBPATTERN}(?:;${SUBPATTERN})?$`, "d");
const LONGEST_PATTERN = 200;

function formatOf(pattern: Text): DecimalFormat {
  const raw = rawOf(pattern);
  const match = raw.length <= LONGEST_PATTERN ? PATTERN.exec(raw) : null;
  if (!match) throw javaError("IllegalArgumentException", `Malformed or unsupported pattern "${raw}"`);
  const [, , whole = "", zeros = "", optional = "", , negativePrefix] = match;
  const affix = (group: number): Text =>
    mapRuns(pattern.slice(...(match.indices?.[group] ?? [0, 0])), (run) =>
      run.replace(/'('?)/g, "$1").replace("¤", "$$"),
    );
  const groupSize = whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : 0;
  return {
    scriptClass: DECIMAL_FORMAT,
    positive: [affix(1), affix(5)],
    negative: negativePrefix === undefined ? [html`-${affix(1)}`, affix(5)] : [affix(6), affix(10)],
    shift: raw.replace(/'[^']*'/g, "").includes("%") ? 2 : 0,
    groupSize: groupSize || 3,
    isGrouped: groupSize > 0,
    fewestWhole: whole.replace(/[#,]/g, "").length || Number(whole !== "" && zeros === ""),
    fewestDecimals: zeros.length,
    mostDecimals: zeros.length + optional.length,
    rounding: "HALF_EVEN",
  };
}

function format(self: DecimalFormat, value: Value): Text {
  if (value instanceof BigNumber || typeof value === "bigint") {
    const { units, scale } = typeof value === "bigint" ? { units: value, scale: 0 } : value;
    return withAffixes(self, units < 0n, digits(self, { units, scale: scale - self.shift }));
  }
  if (!isNumeric(value)) throw unexpected("a number", value);
  const number = numberOf(value) * 10 ** self.shift;
  if (Number.isNaN(number)) return new Markup("NaN");
  const isNegative = number < 0 || Object.is(number, -0);
  if (!Number.isFinite(number)) return withAffixes(self, isNegative, "∞");
  const shortest = shortestDecimal(number);
  return withAffixes(
    self,
    isNegative,
    digits(self, shortest.scale > self.mostDecimals ? exactDecimal(number) : shortest),
  );
}

function withAffixes({ positive, negative }: DecimalFormat, isNegative: boolean, body: string): Text {
  const [prefix, suffix] = isNegative ? negative : positive;
  return html`${prefix}${new Markup(body)}${suffix}`;
}

function digits(self: DecimalFormat, decimal: Decimal): string {
  const [before, after] = digitsOf(rescale(decimal, self.mostDecimals, self.rounding));
  const whole = before.replace(/^0$/, "").padStart(self.fewestWhole, "0");
  const fraction = after.replace(/0+$/, "").padEnd(self.fewestDecimals, "0");
  return (self.isGrouped ? grouped(whole, self.groupSize) : whole) + (fraction && `.${fraction}`) || "0";
}

function parse(self: DecimalFormat, value: Value): Value {
  const text = rawArgument(value);
  for (const [affixes, sign] of [[self.positive, ""] as const, [self.negative, "-"] as const]) {
    const [prefix = "", suffix = ""] = affixes.map(rawOf);
    const rest = text.slice(prefix.length);
    const [written = ""] = (self.isGrouped ? /^[\d,]*\.?\d*/ : /^\d*\.?\d*/).exec(rest) ?? [];
    const decimal = parseDecimal(sign + written.replaceAll(",", ""));
    if (!decimal || !text.startsWith(prefix) || !rest.startsWith(suffix, written.length)) continue;
    const number = Number(`${decimal.units}e${-decimal.scale - self.shift}`);
    return Number.isSafeInteger(number) ? BigInt(number) : doubleOf(number);
  }
  throw javaError("java.text.ParseException", `Unparseable number: "${text}"`);
}

function digitSetter(
  changed: (self: DecimalFormat, count: number) => Partial<DecimalFormat>,
): MethodDescription<DecimalFormat> {
  return method("(count: number): void", (self, count) => {
    Object.assign(self, changed(self, allowDigits(Math.max(0, toInteger(count)))));
  });
}

function standard(pattern: string): MethodDescription<unknown> {
  return procedure("(locale?: Locale): NumberFormat", () => formatOf(new Markup(pattern)));
}

const NUMBER_FORMAT = defineClass<DecimalFormat>({
  name: "java.text.NumberFormat",
  implements: ["java.text.Format"],
  staticMethods: {
    getInstance: standard("#,##0.###"),
    getNumberInstance: standard("#,##0.###"),
    getIntegerInstance: standard("#,##0"),
    getPercentInstance: standard("#,##0%"),
    getCurrencyInstance: standard("¤#,##0.00"),
  },
  methods: {
    format: method("(value: number): string", format),
    parse: method("(text: string): number", parse),
    setMinimumIntegerDigits: digitSetter((_, count) => ({ fewestWhole: count })),
    setMinimumFractionDigits: digitSetter((self, count) => ({
      fewestDecimals: count,
      mostDecimals: Math.max(self.mostDecimals, count),
    })),
    setMaximumFractionDigits: digitSetter((self, count) => ({
      fewestDecimals: Math.min(self.fewestDecimals, count),
      mostDecimals: count,
    })),
    setGroupingUsed: method("(isUsed: boolean): void", (self, isUsed) => {
      self.isGrouped = toBoolean(isUsed);
    }),
    setRoundingMode: method("(mode: RoundingMode): void", (self, mode) => {
      const rounding = ROUNDING_MODES.find((name) => name === toRaw(mode));
      if (!rounding) throw unexpected("a RoundingMode", mode);
      self.rounding = rounding;
    }),
  },
});

const DECIMAL_FORMAT: ScriptClass = defineClass({
  name: "java.text.DecimalFormat",
  extends: NUMBER_FORMAT,
  construct: procedure("(pattern?: string)", (pattern = new Markup("#,##0.###")) => formatOf(textArgument(pattern))),
});

export const NUMBER_FORMAT_CLASSES = [NUMBER_FORMAT, DECIMAL_FORMAT];
