import type { Dialect } from "./database.ts";

export interface SqlToken {
  /** A `string` is a plain quoted literal. Quoted names and literals with a prefix or dollar quotes are `quoted`. */
  readonly kind: "string" | "quoted" | "comment" | "space" | "word" | "symbol";
  readonly text: string;
}

const quotedBy = (quote: string): string => `${quote}[^${quote}]*(?:${quote}${quote}[^${quote}]*)*(?:${quote}|$)`;
const escapable = (quote: string): string =>
  String.raw`${quote}[^${quote}\\]*(?:(?:\\[^]|${quote}${quote})[^${quote}\\]*)*(?:${quote}|\\?$)`;
const BLOCK_COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const BIT_STRING = `[xXbBnN]${quotedBy("'")}`;

const SYNTAX: Readonly<Record<Dialect, Readonly<Record<"string" | "quoted" | "comment", readonly string[]>>>> = {
  sqlite: {
    string: [quotedBy("'")],
    quoted: [quotedBy('"'), quotedBy("`"), String.raw`\[[^\]]*\]?`, BIT_STRING],
    comment: ["--[^\\n]*", BLOCK_COMMENT],
  },
  postgresql: {
    string: [quotedBy("'")],
    quoted: [
      quotedBy('"'),
      `[eE]${escapable("'")}`,
      BIT_STRING,
      String.raw`(?<tag>\$(?:[A-Za-z_]\w*)?\$)[^]*?(?:\k<tag>|$)`,
    ],
    comment: ["--[^\\n\\r]*", BLOCK_COMMENT],
  },
  mysql: {
    string: [escapable("'"), escapable('"')],
    quoted: [quotedBy("`"), BIT_STRING],
    comment: [String.raw`(?:#|--(?=\s|$))[^\n]*`, BLOCK_COMMENT],
  },
};

const KINDS = ["string", "quoted", "comment", "space", "word", "symbol"] as const;

const PATTERNS = new Map(
  Object.entries(SYNTAX).map(([dialect, syntax]) => {
    const rules = { ...syntax, space: ["\\s+"], word: ["\\w[\\w$]*"], symbol: ["\\?\\?", "[^]"] };
    return [dialect, new RegExp(KINDS.map((kind) => `(?<${kind}>${rules[kind].join("|")})`).join("|"), "g")];
  }),
);

/** Splits SQL far enough to tell code from literals and comments. The tokens join up to the same text. */
export function sqlTokens(sql: string, dialect: Dialect): SqlToken[] {
  return Array.from(sql.matchAll(PATTERNS.get(dialect) as RegExp), ({ 0: text, groups }) => ({
    kind: KINDS.find((kind) => groups?.[kind] !== undefined) ?? "symbol",
    text,
  }));
}

export function isCode(token: SqlToken): boolean {
  return token.kind !== "space" && token.kind !== "comment";
}

export function quoteName(name: string, dialect: Dialect): string {
  const quote = dialect === "mysql" ? "`" : '"';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}
