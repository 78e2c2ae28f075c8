import { fail } from "../errors.ts";
import { isInSet } from "../patterns/match.ts";
import { narrowed, numberIn } from "../values/numbers.ts";
import { List, Real, stringOf, textOf, type Word } from "../values/word.ts";
import { command } from "./define.ts";

const TOKEN = /%(\*?)(\d*)(?:ll|[lLh])?(\[\^?.[^\]]*\]|.?)|\s+|./gs;
const FLOAT = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i;
const INTEGERS = new Map<string, [pattern: RegExp, prefix: string]>([
  ["d", [/^([-+]?)(\d+)/, ""]],
  ["u", [/^([-+]?)(\d+)/, ""]],
  ["o", [/^([-+]?)([0-7]+)/, "0o"]],
  ["b", [/^([-+]?)(?:0b)?([01]+)/, "0b"]],
  ["x", [/^([-+]?)(?:0x)?([\da-f]+)/i, "0x"]],
]);

/** How many characters at the front of `rest` are in a set such as `^a-z`. */
function spanOf(set: string, rest: string): number {
  const isNegated = set.startsWith("^");
  let length = 0;
  while (length < rest.length && isInSet(set.slice(isNegated ? 1 : 0), rest.charAt(length)) !== isNegated) length++;
  return length;
}

/** How many characters a conversion takes from the front of `rest`, and their value unless that is their text. */
function convert(type: string, rest: string): [length: number, value?: Word] {
  const integer = INTEGERS.get(type.toLowerCase());
  if (integer) {
    const [whole, sign, digits] = integer[0].exec(rest) ?? [];
    return whole ? [whole.length, narrowed(BigInt(integer[1] + digits) * (sign === "-" ? -1n : 1n))] : [0];
  }
  if (type === "c") return [String.fromCodePoint(rest.codePointAt(0) ?? 0).length, rest.codePointAt(0)];
  if (type === "s") return [rest.search(/\s|$/)];
  if (type.length > 1) return [spanOf(type.slice(1, -1), rest)];
  const [whole = ""] = (type === "i" ? /^[-+]?(?:0x[\da-f]+|0[0-7]*|\d+)/i : FLOAT).exec(rest) ?? [];
  return [whole.length, type === "i" ? (numberIn(whole) ?? 0) : new Real(Number(whole))];
}

/** The values read, and whether the input ran out before the first. */
function read(input: Word, tokens: readonly RegExpExecArray[]): { values: Word[]; isExhausted: boolean } {
  const raw = stringOf(input);
  const values: Word[] = [];
  let offset = 0;
  for (const [token, skipped, width, type = "%"] of tokens) {
    const isSpace = token.trim() === "";
    if (isSpace || /^[^%cn[]/.test(type)) offset += raw.slice(offset).search(/\S|$/);
    if (type === "n" && !skipped) values.push(offset);
    if (isSpace || type === "n") continue;
    if (offset >= raw.length) return { values, isExhausted: values.length === 0 };
    const rest = raw.slice(offset, width ? offset + Number(width) : undefined);
    const [length, value] = type === "%" ? [Number(rest[0] === token.at(-1))] : convert(type, rest);
    if (length === 0) break;
    if (type !== "%" && !skipped) values.push(value ?? textOf(input).slice(offset, offset + length));
    offset += length;
  }
  return { values, isExhausted: false };
}

export const scan = command("string format ?varName ...?", (tcl, input, template, ...names) => {
  const tokens = [...stringOf(template).matchAll(TOKEN)];
  for (const [, , , type = "%"] of tokens) {
    if (!/^(?:[%duobxXicsfeEgGn]|\[.+)$/s.test(type)) fail(`bad scan conversion character "${type}"`);
  }
  const count = tokens.filter(([, skipped, , type = "%"]) => type !== "%" && !skipped).length;
  if (names.length > 0 && names.length !== count) fail("different numbers of variable names and field specifiers");
  const { values, isExhausted } = read(input, tokens);
  if (names.length === 0) return new List(Array.from({ length: isExhausted ? 0 : count }, (_, i) => values[i] ?? ""));
  for (const [index, value] of values.entries()) tcl.variables.set(stringOf(names[index] as Word), value);
  return isExhausted ? -1 : values.length;
});
