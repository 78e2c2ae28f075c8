import { toInteger, toText, unexpected } from "../model/convert.ts";
import { Markup, MarkupBuilder, rawOf, type Text } from "../model/markup.ts";
import type { Value } from "../model/value.ts";
import { JavaArray } from "./array.ts";
import { isInt, JavaChar } from "./boxes.ts";
import { javaError } from "./define.ts";
import { allowCharacters, allowItems } from "./running.ts";

/** A string argument, which may not be null. */
export function textArgument(value: Value): Text {
  if (value === null || value === undefined) throw unexpected("a string", value);
  return toText(value);
}

export function rawArgument(value: Value): string {
  return rawOf(textArgument(value));
}

/** As `toText`, but a `char[]` gives its characters. */
export function charactersOrText(value: Value): Text {
  return value instanceof JavaArray && value.elementType === "char"
    ? concatenate(value.items.map(toText))
    : toText(value);
}

/** What to search for: a string, a character, or a character's code. */
export function needleOf(value: Value): string {
  return isInt(value) ? String.fromCharCode(value) : rawArgument(value);
}

/** Joins parts within the memory limit. The result is always a new object, as in Java. */
export function concatenate(parts: Iterable<Text>, separator: Text = ""): Markup {
  const builder = new MarkupBuilder();
  let between: Text = "";
  for (const part of parts) {
    allowCharacters(builder.length + rawOf(part).length);
    builder.add(between).add(part);
    between = separator;
  }
  return builder.build();
}

/** Changes each run of markup or of text by itself, so that each stays what it is. */
export function mapRuns(text: Text, change: (raw: string) => string): Text {
  if (typeof text === "string") return change(text);
  const builder = new MarkupBuilder();
  let start = 0;
  for (const [index, end] of [...text.textSpans, text.raw.length].entries()) {
    const run = change(text.raw.slice(start, end));
    if (index % 2 === 0) builder.markup(run);
    else builder.add(run);
    start = end;
  }
  const changed = builder.build();
  return changed.raw === text.raw ? text : changed;
}

export function charAt(text: Text, position: Value): JavaChar {
  const index = toInteger(position);
  const raw = rawOf(text);
  if (index < 0 || index >= raw.length) {
    throw javaError("StringIndexOutOfBoundsException", `String index out of range: ${index}`);
  }
  const isMarkup = text instanceof Markup && text.textSpans.findLastIndex((edge) => edge <= index) % 2 !== 0;
  return JavaChar.of(raw.charCodeAt(index), isMarkup);
}

export function charsOf(text: Text): JavaChar[] {
  allowItems(rawOf(text).length);
  return Array.from({ length: rawOf(text).length }, (_, index) => charAt(text, index));
}

export function substring(text: Text, from: Value, to?: Value): Text {
  const { length } = rawOf(text);
  const [start, end] = [toInteger(from), to === undefined ? length : toInteger(to)];
  if (start < 0 || end > length || start > end) {
    throw javaError("StringIndexOutOfBoundsException", `begin ${start}, end ${end}, length ${length}`);
  }
  return end - start === length ? text : text.slice(start, end);
}

export function trim(text: Text): Text {
  const raw = rawOf(text);
  let [start, end] = [0, raw.length];
  while (start < end && raw.charCodeAt(start) <= 32) start++;
  while (start < end && raw.charCodeAt(end - 1) <= 32) end--;
  return substring(text, start, end);
}

/** The parts between the occurrences of a literal separator, which is not empty. */
export function* splitAt(text: Text, separator: string): Generator<Text> {
  const raw = rawOf(text);
  let start = 0;
  for (let end = raw.indexOf(separator), count = 1; end >= 0; end = raw.indexOf(separator, start), count++) {
    allowItems(count);
    yield text.slice(start, end);
    start = end + separator.length;
  }
  yield text.slice(start);
}

export function replaceLiteral(text: Text, target: string, replacement: Text): Text {
  if (!rawOf(text).includes(target)) return text;
  const parts = target === "" ? ["", ...charsOf(text).map((char) => char.text), ""] : splitAt(text, target);
  return concatenate(parts, replacement);
}

export function repeat(text: Text, count: number): Text {
  if (count < 0) throw javaError("IllegalArgumentException", `count is negative: ${count}`);
  allowCharacters(rawOf(text).length * count);
  if (typeof text === "string") return text.repeat(count);
  return text.textSpans.length === 0 ? new Markup(text.raw.repeat(count)) : concatenate(Array(count).fill(text));
}

const ENCODINGS = new Map<string, BufferEncoding>([
  ["UTF8", "utf8"],
  ["ISO88591", "latin1"],
  ["LATIN1", "latin1"],
  ["USASCII", "latin1"],
  ["ASCII", "latin1"],
  ["UTF16LE", "utf16le"],
]);

/** The encoding that a charset argument names; UTF-8 if there is none. */
export function encodingOf(charset: Value = "UTF-8"): BufferEncoding {
  const name = rawArgument(charset);
  const encoding = ENCODINGS.get(name.toUpperCase().replace(/[-_]/g, ""));
  if (!encoding) throw javaError("java.io.UnsupportedEncodingException", name);
  return encoding;
}

export function bytesOf(raw: string, charset?: Value): Uint8Array {
  const encoding = encodingOf(charset);
  return new Uint8Array(
    Buffer.from(encoding === "latin1" ? raw.replace(/[\u{100}-\u{10ffff}]/gu, "?") : raw, encoding),
  );
}
