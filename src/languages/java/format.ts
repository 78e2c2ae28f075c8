import { toRaw, toText } from "../model/convert.ts";
import { classOf } from "../model/dispatch.ts";
import { Markup, rawOf, type Text } from "../model/markup.ts";
import type { Value } from "../model/value.ts";
import { JavaArray } from "./array.ts";
import { BigNumber } from "./big-numbers.ts";
import { isInt, isNumeric, JavaChar, numberOf } from "./boxes.ts";
import { type Decimal, digitsOf, exponentOf, grouped, magnitude, rescale, shortestDecimal } from "./decimal.ts";
import { javaError } from "./define.ts";
import { allowCharacters } from "./running.ts";
import { concatenate, mapRuns, textArgument } from "./text.ts";

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** In lower case. */
  readonly conversion: string;
}

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d*)(?:\.(\d+))?(.?)/gs;

/** The arguments of a variable-length method. BeanShell scripts pass them as one array. */
export function spread(args: readonly Value[]): readonly Value[] {
  const [only] = args;
  return args.length === 1 && only instanceof JavaArray && only.elementType.includes(".") ? only.items : args;
}

/** Java's `String.format`, from its arguments. A leading `Locale` is passed over. */
export function format(allArguments: readonly Value[]): Text {
  const [pattern, ...args] = allArguments.slice(classOf(allArguments[0]).name === "java.util.Locale" ? 1 : 0);
  return concatenate(formatParts(textArgument(pattern), spread(args)));
}

function* formatParts(pattern: Text, args: readonly Value[]): Generator<Text> {
  let [start, next, index] = [0, 0, -1];
  for (const match of rawOf(pattern).matchAll(SPECIFIER)) {
    const [whole, position, flags = "", width, precision, letter = ""] = match;
    yield pattern.slice(start, match.index);
    start = match.index + whole.length;
    if (letter === "%" || letter === "n") {
      yield new Markup(letter === "n" ? "\n" : "%");
      continue;
    }
    if (!/[bBsScCdoxXeEf]/.test(letter)) {
      throw javaError("java.util.UnknownFormatConversionException", `Conversion = '${letter || "%"}'`);
    }
    if (!flags.includes("<")) index = position ? Number(position) - 1 : next++;
    if (!(index in args)) throw javaError("java.util.MissingFormatArgumentException", `Format specifier '${whole}'`);
    const conversion = letter.toLowerCase();
    const specifier = { flags, width: Number(width), precision: precision ? Number(precision) : undefined, conversion };
    allowCharacters(specifier.width);
    const converted = convert(args[index], specifier);
    const text = letter === conversion ? converted : mapRuns(converted, (raw) => raw.toUpperCase());
    const padding = new Markup(" ".repeat(Math.max(0, specifier.width - rawOf(text).length)));
    yield* flags.includes("-") ? [text, padding] : [padding, text];
  }
  yield pattern.slice(start);
}

function convert(value: Value, specifier: Specifier): Text {
  const { conversion, precision } = specifier;
  if (conversion === "b") return toText(value !== null && value !== false);
  if (conversion === "s" || value === null) return toText(value).slice(0, precision);
  if (conversion === "c" && value instanceof JavaChar) return value.text;
  if (conversion === "c" && isInt(value)) return String.fromCodePoint(value);
  const digits = "ef".includes(conversion) ? formatFraction(value, specifier) : formatWhole(value, specifier);
  if (digits !== undefined) return new Markup(digits);
  throw javaError("java.util.IllegalFormatConversionException", `${conversion} != ${classOf(value).name}`);
}

function formatWhole(value: Value, specifier: Specifier): string | undefined {
  const { conversion, flags, width } = specifier;
  const isBig = value instanceof BigNumber && value.scale === 0;
  if (conversion === "c" || !(isBig || isInt(value) || typeof value === "bigint")) return undefined;
  const whole = value instanceof BigNumber ? value.units : BigInt(value);
  if (conversion === "d") return signed(whole < 0n, String(magnitude(whole)), "", specifier);
  const bits = isBig ? whole : BigInt.asUintN(isInt(value) ? 32 : 64, whole);
  const prefix = flags.includes("#") ? { x: "0x", o: "0" }[conversion as "x" | "o"] : "";
  return (
    prefix + bits.toString(conversion === "x" ? 16 : 8).padStart(flags.includes("0") ? width - prefix.length : 0, "0")
  );
}

function formatFraction(value: Value, specifier: Specifier): string | undefined {
  if (value instanceof BigNumber) return formatDecimal(value, value.units < 0n, specifier);
  if (!isNumeric(value) || isInt(value) || typeof value === "bigint" || value instanceof JavaChar) return undefined;
  const number = numberOf(value);
  if (!Number.isFinite(number)) return toRaw(value);
  return formatDecimal(shortestDecimal(number), number < 0 || Object.is(number, -0), specifier);
}

function formatDecimal(decimal: Decimal, isNegative: boolean, specifier: Specifier): string {
  const { conversion, precision = 6 } = specifier;
  const rounded = rescale(decimal, precision - (conversion === "e" ? exponentOf(decimal) : 0), "HALF_UP");
  const exponent = conversion === "e" && rounded.units !== 0n ? exponentOf(rounded) : 0;
  const [whole, fraction] = digitsOf(rescale({ ...rounded, scale: rounded.scale + exponent }, precision, "DOWN"));
  const suffix = conversion === "e" ? `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}` : "";
  return signed(isNegative, whole, (fraction && `.${fraction}`) + suffix, specifier);
}

function signed(isNegative: boolean, whole: string, rest: string, { flags, width }: Specifier): string {
  const minus = flags.includes("(") ? "()" : "-";
  const [before = "", after = ""] = isNegative ? minus : (/[+ ]/.exec(flags)?.[0] ?? "");
  const body = (flags.includes(",") ? grouped(whole) : whole) + rest + after;
  return before + body.padStart(flags.includes("0") ? width - before.length : 0, "0");
}
