import { allowCharacters } from "../../java/running.ts";
import { concatenate } from "../../java/text.ts";
import { Markup, rawOf, type Text } from "../../model/markup.ts";
import { fail } from "../errors.ts";
import { formatDecimal } from "../values/decimal.ts";
import { countOf, floatOf, integerOf } from "../values/numbers.ts";
import { stringOf, textOf, type Word } from "../values/word.ts";
import { command } from "./define.ts";

const SPECIFIER = /%(?:(\d+)\$)?([-+ 0#]*)(\*|\d*)(?:\.(\*|\d*))?(ll|l|h)?(.?)/gs;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, b: 2 };
const PREFIXES: Readonly<Record<string, string>> = { o: "0", x: "0x", X: "0X", b: "0b" };
const MOST_DECIMALS = 2000;

interface Field {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly size: string | undefined;
  readonly type: string;
}

function signOf(isNegative: boolean, flags: string): string {
  return isNegative ? "-" : (["+", " "].find((sign) => flags.includes(sign)) ?? "");
}

function formatInteger(word: Word, { flags, precision = 0, size, type }: Field): [prefix: string, digits: string] {
  const isSigned = type === "d" || type === "i" || size === "ll";
  const exact = BigInt(integerOf(word));
  const value = size === "ll" ? exact : BigInt[isSigned ? "asIntN" : "asUintN"](size === "h" ? 16 : 64, exact);
  const digits = (value < 0n ? -value : value).toString(RADIXES[type]).padStart(precision, "0");
  const prefix = (isSigned ? signOf(value < 0n, flags) : "") + (flags.includes("#") ? (PREFIXES[type] ?? "") : "");
  return [prefix, type === "X" ? digits.toUpperCase() : digits];
}

function formatFloat(word: Word, { flags, precision = 6, type }: Field): [prefix: string, digits: string] {
  const value = floatOf(word);
  if (precision > MOST_DECIMALS) fail(`the precision of a number can be at most ${MOST_DECIMALS}`);
  const style = type.toLowerCase();
  const digits = Number.isFinite(value) ? formatDecimal(Math.abs(value), style, precision, flags.includes("#")) : "inf";
  return [signOf(value < 0 || Object.is(value, -0), flags), style === type ? digits : digits.toUpperCase()];
}

function padded(text: Text, { flags, width }: Field, filler: string): Text {
  const padding = new Markup(filler.repeat(Math.max(0, width - rawOf(text).length)));
  return concatenate(flags.includes("-") ? [text, padding] : [padding, text]);
}

function formatField(word: Word, field: Field): Text {
  const { flags, width, precision, type } = field;
  allowCharacters(Math.max(width, precision ?? 0));
  const filler = flags.includes("0") ? "0" : " ";
  if (type === "s") return padded(textOf(word).slice(0, precision), field, filler);
  if (type === "c") {
    // The number may have come from outside, so the character is text and not markup.
    const point = countOf(word);
    return padded(point >= 0 && point <= 0x10ffff ? String.fromCodePoint(point) : "\ufffd", field, filler);
  }
  const isInteger = RADIXES[type] !== undefined;
  if (!isInteger && !"feEgG".includes(type)) fail(`bad field specifier "${type}"`);
  const [prefix, digits] = isInteger ? formatInteger(word, field) : formatFloat(word, field);
  const hasZeros = filler === "0" && (isInteger ? precision === undefined : !flags.includes("-"));
  return padded(new Markup(prefix + (hasZeros ? digits.padStart(width - prefix.length, "0") : digits)), field, " ");
}

function* formatted(template: Word, args: readonly Word[]): Generator<Text> {
  const text = textOf(template);
  let [start, position] = [0, 0];
  const next = (): Word => args[position++] ?? fail("not enough arguments for all format specifiers");
  const amount = (written: string): number => (written === "*" ? countOf(next()) : Number(written));
  for (const match of stringOf(template).matchAll(SPECIFIER)) {
    const [whole, numbered, flags = "", writtenWidth = "", writtenPrecision, size, type = ""] = match;
    yield text.slice(start, match.index + (whole === "%%" ? 1 : 0));
    start = match.index + whole.length;
    if (whole === "%%") continue;
    if (numbered) position = Number(numbered) - 1;
    const width = amount(writtenWidth);
    const precision = writtenPrecision === undefined ? undefined : Math.max(0, amount(writtenPrecision));
    const word = next();
    if (type === "") fail("format string ended in middle of field specifier");
    yield formatField(word, { flags: width < 0 ? `${flags}-` : flags, width: Math.abs(width), precision, size, type });
  }
  yield text.slice(start);
}

export const format = command("formatString ?arg ...?", (_, template, ...args) =>
  concatenate(formatted(template, args)),
);
