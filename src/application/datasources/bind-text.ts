import { DatabaseError, type Dialect, type SqlValue } from "../../data/database.ts";
import { isCode, sqlTokens } from "../../data/sql-tokens.ts";
import { type Markup, rawOf, type Text } from "../../languages/model/markup.ts";

/** Stands where text was, while the author's SQL is read. No statement may hold one. */
const HOLE = "\0";
const NUMBER = /^-?\d+(\.\d+)?$/;
const NAME = /^\w+(\.\w+)*$/;
/** What can end no literal or quoted name. */
const HARMLESS = /^[\w .,:-]*$/;
const BEFORE_VALUE = new Set(["=", "<", ">", "like", "ilike", "between", "limit", "offset"]);
const MYSQL_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", "%": "\\%", _: "\\_" };

export interface BoundSql {
  readonly sql: string;
  readonly parameters: readonly SqlValue[];
}

/**
 * Older applications join values into their SQL. Markup knows which parts the author did not write, and those become
 * parameters here. A number or a bare name stays in place, and anything else outside a value is refused.
 */
export function bindText(text: Text, given: readonly SqlValue[], dialect: Dialect): BoundSql {
  const { skeleton, texts } = typeof text === "string" ? { skeleton: text, texts: [] } : takeApart(text);
  if (texts.length === 0 || skeleton.trim() === HOLE) return { sql: rawOf(text), parameters: given };
  const waiting = [...given];
  const parameters: SqlValue[] = [];
  const bind = (value: SqlValue): string => {
    parameters.push(value);
    return "?";
  };
  let sql = "";
  let previous = "";
  for (const token of sqlTokens(skeleton, dialect)) {
    const own = texts.splice(0, token.text.split(HOLE).length - 1);
    const fill = (written: string): string => written.split(HOLE).reduce((all, part, at) => all + own[at - 1] + part);
    if (token.text === "?" && waiting.length > 0) sql += bind(waiting.shift() ?? null);
    else if (own.length === 0) sql += token.text;
    else if (token.kind === "comment") sql += token.text.replaceAll(HOLE, " ");
    else if (token.kind === "symbol") sql += placeBare(own.join(""), previous, bind);
    else if (own.every((each) => HARMLESS.test(each))) sql += fill(token.text);
    else if (token.kind === "string" && isClosed(token.text)) sql += bind(fill(unquoted(token.text, dialect)));
    else throw refusal(own.join(""));
    if (isCode(token)) previous = token.text.toLowerCase();
  }
  return { sql, parameters: [...parameters, ...waiting] };
}

function takeApart({ raw, textSpans }: Markup): { skeleton: string; texts: string[] } {
  const parts = [0, ...textSpans].map((start, index) => raw.slice(start, textSpans[index]));
  const written = parts.filter((_, index) => index % 2 === 0);
  if (written.some((part) => part.includes(HOLE))) throw new DatabaseError("The SQL holds a NUL character");
  return { skeleton: written.join(HOLE), texts: parts.filter((_, index) => index % 2 === 1) };
}

function placeBare(text: string, previous: string, bind: (value: SqlValue) => string): string {
  // The space keeps a minus sign from starting a comment with the one before it.
  if (NUMBER.test(text)) return text.startsWith("-") ? ` ${text}` : text;
  if (BEFORE_VALUE.has(previous)) return bind(text);
  if (NAME.test(text)) return text;
  throw refusal(text);
}

function isClosed(literal: string): boolean {
  return literal.length > 1 && literal.at(-1) === literal[0];
}

function unquoted(literal: string, dialect: Dialect): string {
  const quote = literal.charAt(0);
  const escapes = new RegExp(dialect === "mysql" ? String.raw`${quote}{2}|\\(.)` : `(?:${quote}{2})()`, "gs");
  return literal
    .slice(1, -1)
    .replace(escapes, (_, letter?: string) => (letter ? (MYSQL_ESCAPES[letter] ?? letter) : quote));
}

function refusal(text: string): DatabaseError {
  const quoted = JSON.stringify(text.slice(0, 40));
  return new DatabaseError(`The text ${quoted} was joined into SQL, where it could run as code: pass it for a "?"`);
}
