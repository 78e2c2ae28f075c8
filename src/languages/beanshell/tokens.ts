import type { Location } from "../../problem.ts";
import { doubleOf, JavaChar, JavaFloat, LONG_MAX } from "../java/boxes.ts";
import { intern } from "../java/string.ts";
import { Cursor } from "../model/cursor.ts";
import type { Source } from "../model/language.ts";
import { Markup } from "../model/markup.ts";
import type { Value } from "../model/value.ts";

export interface Token {
  readonly kind: "name" | "keyword" | "symbol" | "literal" | "end";
  readonly text: string;
  readonly value?: Value;
  readonly at: Location;
}

const KEYWORDS = new Set(
  `abstract boolean break byte case catch char class continue default do double else enum extends final finally float
  for if implements import instanceof int interface long native new package private protected public return short
  static strictfp switch synchronized throw throws transient try void volatile while`.split(/\s+/),
);

const CONSTANTS = new Map<string, Value>(Object.entries({ true: true, false: false, null: null }));

/** BeanShell's spellings for the operators that are awkward in XML. */
const WORD_OPERATORS = new Map(
  Object.entries({
    "@gt": ">",
    "@lt": "<",
    "@gteq": ">=",
    "@lteq": "<=",
    "@or": "||",
    "@and": "&&",
    "@bitwise_and": "&",
    "@bitwise_or": "|",
    "@left_shift": "<<",
    "@right_shift": ">>",
    "@right_unsigned_shift": ">>>",
    "@and_assign": "&=",
    "@or_assign": "|=",
    "@left_shift_assign": "<<=",
    "@right_shift_assign": ">>=",
    "@right_unsigned_shift_assign": ">>>=",
  }),
);

const ESCAPES = new Map(
  Object.entries({ b: "\b", t: "\t", n: "\n", f: "\f", r: "\r", '"': '"', "'": "'", "\\": "\\" }),
);

const BLANK = /\s+|\/\/[^\r\n]*|\/\*[\s\S]*?\*\/|#![^\r\n]*/y;
const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/uy;
const SYMBOL = /(?:>>>|<<|>>|[-+*/%&|^!=<>])=|>>>|<<|>>|\+\+|--|&&|\|\||[-+*/%&|^!=<>~?:;,.(){}[\]]/y;
const DECIMAL = /(?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?[fd]?|\d+(?:e[-+]?\d+[fd]?|[fd])/iy;
const WHOLE = /(?:0x[\da-f]+|\d+)l?/iy;

export function tokenize(source: Source): Token[] {
  const cursor = new Cursor(source);
  const tokens: Token[] = [];
  let [line, lineStart] = [source.line, 0];
  for (;;) {
    for (let blank = cursor.take(BLANK); blank !== ""; blank = cursor.take(BLANK)) {
      for (const lineBreak of blank.matchAll(/\r\n?|\n/g)) {
        line++;
        lineStart = cursor.offset - blank.length + lineBreak.index + lineBreak[0].length;
      }
    }
    const at = { file: source.file, line, column: cursor.offset - lineStart + 1 };
    if (cursor.next === "") return [...tokens, { kind: "end", text: "", at }];
    tokens.push({ ...readToken(cursor, tokens.at(-1)?.text === "-"), at });
  }
}

function readToken(cursor: Cursor, followsMinus: boolean): Omit<Token, "at"> {
  const start = cursor.offset;
  const word = cursor.take(WORD);
  if (CONSTANTS.has(word)) return { kind: "literal", text: word, value: CONSTANTS.get(word) };
  if (word !== "") return { kind: KEYWORDS.has(word) ? "keyword" : "name", text: word };
  const value = readNumber(cursor, followsMinus) ?? readQuoted(cursor);
  if (value !== undefined) return { kind: "literal", text: cursor.text.slice(start, cursor.offset), value };
  if (cursor.sees("/*")) cursor.fail('This comment is never closed: add "*/"');
  const symbol = cursor.take(SYMBOL) || WORD_OPERATORS.get(cursor.take(/@\w+/y));
  if (symbol) return { kind: "symbol", text: symbol };
  cursor.offset = start;
  return cursor.fail(`Unexpected character ${cursor.found}`);
}

function readNumber(cursor: Cursor, followsMinus: boolean): Value {
  const decimal = cursor.take(DECIMAL);
  if (/f$/i.test(decimal)) return new JavaFloat(Number.parseFloat(decimal));
  if (decimal !== "") return doubleOf(Number.parseFloat(decimal));
  const whole = cursor.take(WHOLE);
  if (whole === "") return undefined;
  const digits = whole.replace(/l$/i, "");
  if (/^0\d*[89]/.test(digits)) cursor.fail(`${whole} is not an octal number: remove the leading 0`);
  const number = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const isLong = digits !== whole;
  const largest = isLong ? LONG_MAX : 0x7fffffffn;
  // Hexadecimal and octal may fill the sign bit, and the least number has no positive twin.
  if (number > (digits.startsWith("0") ? largest * 2n + 1n : largest + BigInt(followsMinus))) {
    cursor.fail(`${whole} is too large for ${isLong ? "a long" : `an int: write ${whole}L`}`);
  }
  return isLong ? BigInt.asIntN(64, number) : Number(BigInt.asIntN(32, number));
}

function readQuoted(cursor: Cursor): Value {
  const start = cursor.offset;
  const quote = cursor.take(/["']/y);
  if (quote === "") return undefined;
  let raw = "";
  while (!cursor.eat(quote)) {
    const part = cursor.eat("\\") ? readEscape(cursor) : cursor.take(/[^"'\\\r\n]+|["']/y);
    if (part === "") cursor.fail(`This string is not closed on its line: add ${quote}`, start);
    raw += part;
  }
  if (quote === '"') return intern(new Markup(raw));
  if (raw.length !== 1) cursor.fail("Single quotes hold exactly one character: put a string in double quotes", start);
  return JavaChar.of(raw.charCodeAt(0), true);
}

function readEscape(cursor: Cursor): string {
  const unicode = cursor.take(/u+[\da-fA-F]{4}/y);
  if (unicode !== "") return String.fromCharCode(Number.parseInt(unicode.slice(-4), 16));
  const octal = cursor.take(/[0-3][0-7]{0,2}|[4-7][0-7]?/y);
  if (octal !== "") return String.fromCharCode(Number.parseInt(octal, 8));
  const escaped = ESCAPES.get(cursor.next);
  if (!escaped) cursor.fail(`"\\${cursor.next.trim()}" is not an escape: write "\\\\" for a backslash`);
  cursor.offset++;
  return escaped;
}
