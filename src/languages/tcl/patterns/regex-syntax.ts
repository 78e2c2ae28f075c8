import { fail } from "../errors.ts";

/** In a syntax that both `RegExp` and RE2 read. */
export const CHARACTER_CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: "\\p{L}\\p{Nd}",
    alpha: "\\p{L}",
    ascii: "\\x00-\\x7f",
    blank: " \\t",
    cntrl: "\\p{Cc}\\p{Cf}",
    digit: "\\p{Nd}",
    graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
    lower: "\\p{Ll}",
    print: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Zs}",
    punct: "\\p{P}",
    space: "\\t-\\r\\x85\\p{Z}",
    upper: "\\p{Lu}",
    word: "\\p{L}\\p{Nd}_",
    xdigit: "0-9a-fA-F",
  }),
);

export interface Modes {
  /** Spaces and comments are ignored. */
  readonly isExpanded: boolean;
  /** `.` and `[^a]` do not match a line break. */
  readonly stopsAtLines: boolean;
}

const WORD = `[${CHARACTER_CLASSES.get("word")}]`;
const [WORD_START, WORD_END] = [`(?<!${WORD})(?=${WORD})`, `(?<=${WORD})(?!${WORD})`];
const ANCHORS = new Map(
  Object.entries({
    "\\A": "(?<![^])",
    "\\Z": "(?![^])",
    "\\m": WORD_START,
    "\\M": WORD_END,
    "[[:<:]]": WORD_START,
    "[[:>:]]": WORD_END,
    "\\y": `(?:${WORD_START}|${WORD_END})`,
    "\\Y": `(?!${WORD_START}|${WORD_END})`,
  }),
);
const SHORTHANDS: Readonly<Record<string, string>> = { d: "digit", s: "space", w: "word" };
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };

const ESCAPE = /\\(?:x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|0[0-7]{0,2}|.)/.source;
const TOKEN = new RegExp(
  `${ESCAPE}|\\[\\^?\\]?(?:\\[:[\\w<>]+:\\]|\\\\.|[^\\]])*\\]|\\{\\d+(?:,\\d*)?\\}|\\(\\?#[^)]*\\)|.`,
  "gsu",
);
const MEMBER = new RegExp(`${ESCAPE}|\\[:\\w+:\\]|.`, "gsu");

export function badPattern(reason: string): never {
  return fail(`couldn't compile regular expression pattern: ${reason}`);
}

export function quoted(characters: string): string {
  return characters.replace(/[^\w\x80-\uffff]/g, (each) => `\\x${each.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

function escapedCharacter(token: string): string {
  const letter = token.charAt(1);
  const isHex = token.length > 2 && /[xu]/.test(letter);
  const code = isHex || letter === "0" ? Number.parseInt(token.slice(isHex ? 2 : 1), isHex ? 16 : 8) : CONTROLS[letter];
  if (code !== undefined) return quoted(String.fromCharCode(code));
  return /[a-zA-Z\d]/.test(letter) ? badPattern("invalid escape \\ sequence") : quoted(token.slice(1));
}

function translateMember(token: string, index: number, all: readonly string[]): string {
  const name = token.startsWith("[:") ? token.slice(2, -2) : token.startsWith("\\") && SHORTHANDS[token.charAt(1)];
  if (name) return CHARACTER_CLASSES.get(name) ?? badPattern("invalid character class");
  if (token === "-" && index > 0 && index < all.length - 1) return token;
  return token.startsWith("\\") ? escapedCharacter(token) : quoted(token);
}

function translateSet(members: string, isNegated: boolean, modes: Modes): string {
  const translated = (members.match(MEMBER) ?? []).map(translateMember).join("");
  return isNegated ? `[^${modes.stopsAtLines ? "\\n" : ""}${translated}]` : `[${translated}]`;
}

function translateToken(token: string, modes: Modes): string {
  const anchor = ANCHORS.get(token);
  if (anchor) return anchor;
  if (token.length === 1) {
    if (token === ".") return modes.stopsAtLines ? "[^\\n]" : token;
    return "{}]".includes(token) ? quoted(token) : token;
  }
  if (token.startsWith("[")) return translateSet(token.slice(token[1] === "^" ? 2 : 1, -1), token[1] === "^", modes);
  if (token.startsWith("(?#")) return "";
  if (!token.startsWith("\\") || /[1-9]/.test(token.charAt(1))) return token;
  return /^\\[dsw]$/i.test(token)
    ? translateSet(token.toLowerCase(), /[DSW]/.test(token), modes)
    : escapedCharacter(token);
}

/** Writes one of Tcl's advanced regular expressions for a `RegExp` with the flags `s` and `u`. */
export function translate(pattern: string, modes: Modes): string {
  const bare = modes.isExpanded ? pattern.replace(/(\\.|\[\^?\]?[^\]]*\])|\s+|#[^\n]*/gs, "$1") : pattern;
  return (bare.match(TOKEN) ?? []).map((token) => translateToken(token, modes)).join("");
}
