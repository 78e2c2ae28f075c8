import { LRUCache } from "lru-cache";
import { messageOf } from "../../problem.ts";
import { javaError } from "./define.ts";

export const REGEX_FLAGS = {
  CASE_INSENSITIVE: 2,
  COMMENTS: 4,
  MULTILINE: 8,
  LITERAL: 16,
  DOTALL: 32,
  UNICODE_CASE: 64,
};

const FLAG_LETTERS: Readonly<Record<string, number>> = { i: 2, x: 4, m: 8, s: 32 };

const POSIX_CLASSES = new Map(
  Object.entries({
    Lower: "a-z",
    Upper: "A-Z",
    Alpha: "a-zA-Z",
    Digit: "0-9",
    Alnum: "a-zA-Z0-9",
    XDigit: "0-9a-fA-F",
    ASCII: "\\x00-\\x7f",
    Punct: "\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e",
    Graph: "\\x21-\\x7e",
    Print: "\\x20-\\x7e",
    Cntrl: "\\x00-\\x1f\\x7f",
    Blank: " \\t",
    Space: " \\t-\\r",
  }),
);

const ESCAPES = new Map(
  Object.entries({
    s: "[ \\t-\\r]",
    S: "[^ \\t-\\r]",
    h: "[\\t\\p{Zs}]",
    R: "(?:\\r\\n|[\\n-\\r\\x85\\u2028\\u2029])",
    A: "(?<![^])",
    z: "(?![^])",
    Z: "(?=(?:\\r?\\n)?(?![^]))",
    a: "\\x07",
    e: "\\x1b",
  }),
);

const TOKEN =
  /\\Q.*?(?:\\E|$)|\\[pP](?:\{\w+\}|\w)|\\x\{\w+\}|\\0[0-7]{1,3}|\\.|\{\d+(?:,\d*)?\}|\(\?[>ims]+\)?|\(\?|&&|./gsu;

function quoted(characters: string): string {
  return characters.replace(/[^a-zA-Z0-9]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

function translateEscape(token: string): string {
  const letter = token.charAt(1);
  if (letter === "Q") return quoted(token.slice(2).replace(/\\E$/, ""));
  if (letter === "0") return quoted(String.fromCharCode(Number.parseInt(token.slice(1), 8)));
  if (token.startsWith("\\x{")) return `\\u${token.slice(2)}`;
  if (letter === "p" || letter === "P") {
    const name = token.slice(2).replace(/^\{(Is)?|\}$/g, "");
    const members = POSIX_CLASSES.get(name);
    return members ? `[${letter === "P" ? "^" : ""}${members}]` : `\\${letter}{${name}}`;
  }
  return ESCAPES.get(letter) ?? (/[a-zA-Z0-9]/.test(letter) ? token : quoted(token.slice(1)));
}

/** Writes Java's syntax in that of a `v`-mode `RegExp`. Possessive quantifiers and atomic groups become plain ones. */
function translate(pattern: string, flags: number): string {
  const tokens = pattern.match(TOKEN) ?? [];
  let depth = 0;
  const translated = tokens.map((token, index): string => {
    const [before = "", after] = [tokens[index - 1], tokens[index + 1]];
    const opensClass = before === "[" || (before === "^" && tokens[index - 2] === "[");
    if (token.length > 1 && token.startsWith("\\")) return translateEscape(token);
    // Each class is written [[...]], so that both sides of && are single operands.
    if (token === "[") {
      depth++;
      return after === "^" ? "[^[" : "[[";
    }
    if (depth === 0) {
      if (token === "]" || token === "}") return quoted(token);
      if (token === "+" && /^([*+?]|\{\d.*)$/.test(before)) return "";
      if (token === "$" && !(flags & REGEX_FLAGS.MULTILINE)) return translateEscape("\\Z");
      return token === "(?>" ? "(?:" : token;
    }
    if (token === "]" && !opensClass) {
      depth--;
      return "]]";
    }
    if (token === "^" && before === "[") return "";
    if (token === "&&") return "]&&[";
    const isRange = token === "-" && !opensClass && after !== "]" && !/^\\[dwspDWSP]/.test(before);
    return isRange && tokens[index - 2] !== "-" ? token : quoted(token);
  });
  return translated.join("");
}

const LONGEST_PATTERN = 100_000;
const compiled = new LRUCache<string, RegExp>({ max: 500, maxSize: 1e6, sizeCalculation: (_, key) => key.length });

function badPattern(message: string): Error {
  return javaError("java.util.regex.PatternSyntaxException", message);
}

/** A global `RegExp` with group indices. It is shared, so set `lastIndex` before each use. */
export function compileRegex(pattern: string, javaFlags = 0, mustMatchAll = false): RegExp {
  if (pattern.length > LONGEST_PATTERN) throw badPattern(`A pattern may have at most ${LONGEST_PATTERN} characters`);
  const key = `${javaFlags} ${mustMatchAll} ${pattern}`;
  const regex = compiled.get(key) ?? build(pattern, javaFlags, mustMatchAll);
  compiled.set(key, regex);
  return regex;
}

function build(pattern: string, javaFlags: number, mustMatchAll: boolean): RegExp {
  const [prefix = "", inline = ""] = /^\(\?([imsxu]+)\)/.exec(pattern) ?? [];
  const flags = [...inline].reduce((all, letter) => all | (FLAG_LETTERS[letter] ?? 0), javaFlags);
  let body = pattern.slice(prefix.length);
  if (flags & REGEX_FLAGS.COMMENTS) body = body.replace(/(\\.)|\s+|#.*/g, "$1");
  const source = flags & REGEX_FLAGS.LITERAL ? quoted(pattern) : translate(body, flags);
  const letters = `dgv${[..."ims"].filter((letter) => flags & (FLAG_LETTERS[letter] ?? 0)).join("")}`;
  try {
    const regex = new RegExp(source, letters);
    return mustMatchAll ? new RegExp(`(?:${source})(?![^])`, `${letters}y`) : regex;
  } catch (error) {
    throw badPattern(`${messageOf(error)}, in the pattern ${pattern.slice(0, 200)}`);
  }
}
