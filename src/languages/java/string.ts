import { toInteger } from "../model/convert.ts";
import { isText, Markup, rawOf, type Text } from "../model/markup.ts";
import { defineClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { JavaArray, stringArray } from "./array.ts";
import { compareStrings } from "./compare.ts";
import { type Methods, method } from "./define.ts";
import { matchFrom, replaceMatches, splitByRegex } from "./regex.ts";
import { compileRegex } from "./regex-syntax.ts";
import {
  bytesOf,
  charAt,
  charsOf,
  concatenate,
  mapRuns,
  needleOf,
  rawArgument,
  repeat,
  replaceLiteral,
  substring,
  textArgument,
  trim,
} from "./text.ts";

const interned = new WeakSet<Markup>();

/** Makes a string one of those that are `==` whenever they are equal, as literals are. */
export function intern(text: Text): Text {
  if (typeof text === "string") return text;
  const copy = new Markup(text.raw, text.textSpans);
  interned.add(copy);
  return copy;
}

/** Java's `==`. Plain text has no identity to go by, so it is compared by content. */
export function isSameString(left: Text, right: Text): boolean {
  if (typeof left === "string" || typeof right === "string") return rawOf(left) === rawOf(right);
  return left === right || (left.raw === right.raw && interned.has(left) && interned.has(right));
}

export function compareIgnoringCase(left: Value, right: Value): number {
  return compareStrings(rawArgument(left).toLowerCase(), rawArgument(right).toLowerCase());
}

/** What strings and string buffers have in common. */
export function sequenceMethods<Self>(textOf: (self: Self) => Text): Methods<Self> {
  const slice = method<Self>("(start: number, end?: number): string", (self, start, end) =>
    substring(textOf(self), start, end),
  );
  return {
    length: method("(): number", (self) => rawOf(textOf(self)).length),
    isEmpty: method("(): boolean", (self) => rawOf(textOf(self)) === ""),
    charAt: method("(index: number): string", (self, index) => charAt(textOf(self), index)),
    substring: slice,
    subSequence: slice,
    indexOf: method("(part: string, from?: number): number", (self, part, from = 0) =>
      rawOf(textOf(self)).indexOf(needleOf(part), toInteger(from)),
    ),
    lastIndexOf: method("(part: string, from?: number): number", (self, part, from = 0x7fffffff) =>
      toInteger(from) < 0 ? -1 : rawOf(textOf(self)).lastIndexOf(needleOf(part), toInteger(from)),
    ),
  };
}

function regionMatches(self: Text, ...args: Value[]): boolean {
  const [offset, other, otherOffset, length] = args.slice(-4);
  const regionOf = (raw: string, start: number): string | undefined =>
    start < 0 || start + toInteger(length) > raw.length ? undefined : raw.substring(start).slice(0, toInteger(length));
  const [left, right] = [
    regionOf(rawOf(self), toInteger(offset)),
    regionOf(rawArgument(other), toInteger(otherOffset)),
  ];
  if (left === undefined || right === undefined) return false;
  return args[0] === true ? compareIgnoringCase(left, right) === 0 : left === right;
}

function regexOf(pattern: Value): RegExp {
  return compileRegex(rawArgument(pattern));
}

export const STRING = defineClass<Text>({
  name: "java.lang.String",
  implements: ["java.lang.CharSequence", "java.lang.Comparable", "java.io.Serializable"],
  methods: {
    ...sequenceMethods<Text>((self) => self),
    isBlank: method("(): boolean", (self) => rawOf(self).trim() === ""),
    codePointAt: method(
      "(index: number): number",
      (self, index) => rawOf(self).codePointAt(toInteger(index)) ?? charAt(self, index).value,
    ),
    contains: method("(part: string): boolean", (self, part) => rawOf(self).includes(rawArgument(part))),
    startsWith: method(
      "(prefix: string, offset?: number): boolean",
      (self, prefix, offset = 0) =>
        toInteger(offset) >= 0 && rawOf(self).startsWith(rawArgument(prefix), toInteger(offset)),
    ),
    endsWith: method("(suffix: string): boolean", (self, suffix) => rawOf(self).endsWith(rawArgument(suffix))),
    equalsIgnoreCase: method(
      "(other: string): boolean",
      (self, other) => isText(other) && compareIgnoringCase(self, other) === 0,
    ),
    contentEquals: method("(other: string): boolean", (self, other) => rawOf(self) === rawArgument(other)),
    compareTo: method("(other: string): number", (self, other) => compareStrings(rawOf(self), rawArgument(other))),
    compareToIgnoreCase: method<Text>("(other: string): number", compareIgnoringCase),
    concat: method("(other: string): string", (self, other) => concatenate([self, textArgument(other)])),
    repeat: method("(count: number): string", (self, count) => repeat(self, toInteger(count))),
    trim: method("(): string", trim),
    strip: method("(): string", trim),
    stripLeading: method("(): string", (self) => self.slice(rawOf(self).length - rawOf(self).trimStart().length)),
    stripTrailing: method("(): string", (self) => self.slice(0, rawOf(self).trimEnd().length)),
    regionMatches: method(
      [
        "(offset: number, other: string, otherOffset: number, length: number): boolean",
        "(ignoresCase: boolean, offset: number, other: string, otherOffset: number, length: number): boolean",
      ],
      regionMatches,
    ),
    intern: method("(): string", intern),
    toUpperCase: method("(locale?: unknown): string", (self) => mapRuns(self, (raw) => raw.toUpperCase())),
    toLowerCase: method("(locale?: unknown): string", (self) => mapRuns(self, (raw) => raw.toLowerCase())),
    replace: method("(target: string, replacement: string): string", (self, target, replacement) =>
      replaceLiteral(self, rawArgument(target), textArgument(replacement)),
    ),
    replaceAll: method("(regex: string, replacement: string): string", (self, regex, replacement) =>
      replaceMatches(regexOf(regex), self, textArgument(replacement)),
    ),
    replaceFirst: method("(regex: string, replacement: string): string", (self, regex, replacement) =>
      replaceMatches(regexOf(regex), self, textArgument(replacement), 1),
    ),
    matches: method(
      "(regex: string): boolean",
      (self, regex) => matchFrom(compileRegex(rawArgument(regex), 0, true), self, 0) !== null,
    ),
    split: method("(regex: string, limit?: number): string[]", (self, regex, limit = 0) =>
      stringArray(splitByRegex(regexOf(regex), self, toInteger(limit))),
    ),
    toCharArray: method("(): string[]", (self) => new JavaArray(charsOf(self), "char")),
    getBytes: method("(charset?: string): Uint8Array", (self, charset) => bytesOf(rawOf(self), charset)),
  },
});
