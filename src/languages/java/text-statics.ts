import { iterate, toInteger, toText, unexpected } from "../model/convert.ts";
import { Markup, rawOf, type Text } from "../model/markup.ts";
import { defineClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { CHARACTER, isInt, JavaChar } from "./boxes.ts";
import { Comparator } from "./compare.ts";
import { type Methods, procedure } from "./define.ts";
import { format } from "./format.ts";
import { compareIgnoringCase, STRING } from "./string.ts";
import { charactersOrText, concatenate, encodingOf, substring, textArgument } from "./text.ts";

function part(text: Text, offset: Value, count: Value): Text {
  return offset === undefined ? text : substring(text, offset, toInteger(offset) + toInteger(count));
}

function newString(from: Value = Markup.EMPTY, ...rest: Value[]): Text {
  if (from === null) throw unexpected("a string", from);
  if (!(from instanceof Uint8Array)) return concatenate([part(charactersOrText(from), rest[0], rest[1])]);
  const [offset, count] = rest.length < 2 ? [0, from.length] : rest.splice(0, 2).map(toInteger);
  return Buffer.from(from.subarray(offset).subarray(0, count)).toString(encodingOf(rest[0]));
}

const stringOf = procedure("(value: unknown, offset?: number, count?: number): string", (value, offset, count) =>
  part(charactersOrText(value), offset, count),
);

const STRING_CLASS = defineClass({
  name: STRING.name,
  construct: procedure("(from?: unknown, charsetOrOffset?: unknown, count?: number, charset?: string)", newString),
  constants: { CASE_INSENSITIVE_ORDER: new Comparator(compareIgnoringCase) },
  staticMethods: {
    valueOf: stringOf,
    copyValueOf: stringOf,
    format: procedure("(format: string, ...args: unknown[]): string", (...args) => format(args)),
    join: procedure("(separator: string, ...parts: unknown[]): string", (separator, ...parts) =>
      concatenate([...((parts.length === 1 && iterate(parts[0])) || parts)].map(toText), textArgument(separator)),
    ),
  },
});

function charOf(value: Value): JavaChar {
  if (value instanceof JavaChar) return value;
  if (isInt(value)) return JavaChar.of(value);
  throw unexpected("a character", value);
}

const rawChar = (value: Value): string => rawOf(charOf(value).text);

const TESTS = {
  isDigit: /\p{Nd}/u,
  isLetter: /\p{L}/u,
  isAlphabetic: /\p{Alphabetic}/u,
  isLetterOrDigit: /[\p{L}\p{Nd}]/u,
  isUpperCase: /\p{Uppercase}/u,
  isLowerCase: /\p{Lowercase}/u,
  isWhitespace: /(?![\xa0\u2007\u202f])[\p{Z}\t-\r]/u,
  isSpaceChar: /\p{Z}/u,
  isISOControl: /\p{Cc}/u,
  isJavaIdentifierStart: /[\p{L}\p{Sc}\p{Pc}]/u,
  isJavaIdentifierPart: /[\p{L}\p{Sc}\p{Pc}\p{Nd}\p{M}]/u,
};

function caseChanger(change: (raw: string) => string): Methods<undefined>[string] {
  return procedure("(char: string): string", (value) => {
    const changed = change(rawChar(value));
    if (changed.length !== 1) return value;
    return isInt(value) ? changed.charCodeAt(0) : JavaChar.of(changed.charCodeAt(0), charOf(value).isMarkup);
  });
}

function digit(value: Value, radix: Value = 36): number {
  const parsed = Number.parseInt(rawChar(value), toInteger(radix));
  return Number.isNaN(parsed) ? -1 : parsed;
}

const CHARACTER_CLASS = defineClass({
  name: CHARACTER.name,
  construct: procedure("(char: string)", charOf),
  constants: { MIN_VALUE: JavaChar.of(0), MAX_VALUE: JavaChar.of(0xffff), MIN_RADIX: 2, MAX_RADIX: 36 },
  staticMethods: {
    ...Object.fromEntries(
      Object.entries(TESTS).map(([name, test]) => [
        name,
        procedure("(char: string): boolean", (value) => test.test(rawChar(value))),
      ]),
    ),
    toUpperCase: caseChanger((raw) => raw.toUpperCase()),
    toLowerCase: caseChanger((raw) => raw.toLowerCase()),
    valueOf: procedure("(char: string): string", charOf),
    toString: procedure("(char: string): string", (value) => charOf(value).text),
    compare: procedure("(left: string, right: string): number", (a, b) => charOf(a).value - charOf(b).value),
    getNumericValue: procedure("(char: string): number", digit),
    digit: procedure("(char: string, radix: number): number", digit),
    forDigit: procedure("(digit: number, radix: number): string", (value, radix) => {
      const number = toInteger(value);
      return JavaChar.of(number >= 0 && number < toInteger(radix) ? number.toString(36).charCodeAt(0) : 0);
    }),
  },
});

export const TEXT_CLASSES = [STRING_CLASS, CHARACTER_CLASS];
