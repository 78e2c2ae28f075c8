import { continuesToken, type Escaper, mapHoles } from "./holes.ts";

const REFERENCES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\0": "\ufffd",
};

/** A parser turns a bare carriage return into a line feed, so that is escaped too. */
const SPECIAL = /[&<>"'\r\0]/g;

function referenceTo(character: string): string {
  return REFERENCES[character] ?? `&#${character.codePointAt(0)};`;
}

export function escapeCharacters(text: string, special: RegExp = SPECIAL): string {
  return text.replace(special, referenceTo);
}

function escaperOf(special: RegExp): Escaper {
  return (code, texts) =>
    mapHoles(code, texts, (text, offset) => {
      const escaped = escapeCharacters(text, special);
      return continuesToken(code, offset) ? escaped.replace(/^[^&\x80-\uffff]/, referenceTo) : escaped;
    });
}

/** For the content of an element and for a quoted attribute. */
export const escapeText = escaperOf(SPECIAL);
export const escapeUnquoted = escaperOf(/[&<>"'\0\t\n\f\r =`]/g);
export const escapeComment = escaperOf(/[&<>"'\0![\]?-]/g);

/** The named references to characters that mean something in a URL, script, style sheet or nested document. */
const NAMED = new Map(
  Object.entries({
    "&": "amp AMP",
    "<": "lt LT",
    ">": "gt GT",
    '"': "quot QUOT",
    "'": "apos",
    "`": "grave DiacriticalGrave",
    "\t": "Tab",
    "\n": "NewLine",
    ":": "colon",
    ";": "semi",
    ",": "comma",
    "/": "sol",
    "\\": "bsol",
    "*": "ast midast",
    "(": "lpar",
    ")": "rpar",
    "[": "lsqb lbrack",
    "]": "rsqb rbrack",
    "{": "lcub lbrace",
    "}": "rcub rbrace",
    $: "dollar",
    "%": "percnt",
    "=": "equals",
    "!": "excl",
    "?": "quest",
    "#": "num",
  }).flatMap(([character, names]) => names.split(" ").map((name): [string, string] => [name, character])),
);

const REFERENCE = /&(?:#(\d+|[xX][\da-fA-F]+);?|(\w+);|(amp|lt|gt|quot|AMP|LT|GT|QUOT)(?![\w=]))/g;

/** An attribute's value as the browser will read it, as far as ASCII goes. */
export function decodeReferences(code: string): string {
  if (!code.includes("&")) return code;
  return code.replace(REFERENCE, (written, digits?: string, name?: string, bareName?: string) => {
    if (digits === undefined) return NAMED.get(name ?? bareName ?? "") ?? written;
    const point = Number(`0${digits}`);
    return point > 0 && point < 0x80 ? String.fromCharCode(point) : "\ufffd";
  });
}
