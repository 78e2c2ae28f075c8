import type { Cursor } from "../model/cursor.ts";
import { HOLE } from "../model/escaping/holes.ts";
import { interned } from "../model/intern.ts";
import type { Expression, Operator, Piece, Reference, Step } from "./syntax.ts";

export const NAME = /[A-Za-z]\w*/y;
export const BLANKS = /[ \t]*/y;
const SPACE = /\s*/y;
const REFERENCE_START = /\$\$?\(?[A-Za-z]/y;
const STEP = /\.[A-Za-z]\w*/y;
const ESCAPE = /\\(?:\r\n|[^A-Za-z0-9\uffff])/y;
const LONGEST_CHAIN = 500;

/** From the loosest binding to the tightest. */
const OPERATOR_LEVELS = [/\|\||OR\b/y, /&&|AND\b/y, /[=!<>]=|<>|[=<>]/y, /[+-]/y, /[*/]/y];
const SYNONYMS: Readonly<Record<string, Operator>> = { OR: "||", AND: "&&", "=": "==", "<>": "!=" };
const CONSTANTS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
  ["undefined", undefined],
]);

/** Outside brackets, an expression ends with its line. */
export function parseExpression(cursor: Cursor, space: RegExp = BLANKS): Expression {
  cursor.take(space);
  return cursor.nested(() => parseLevel(cursor, 0, space));
}

function parseLevel(cursor: Cursor, level: number, space: RegExp): Expression {
  const pattern = OPERATOR_LEVELS[level];
  if (!pattern) return parseTerm(cursor, space);
  let left = parseLevel(cursor, level + 1, space);
  for (let length = 0; length < LONGEST_CHAIN; length++) {
    cursor.take(space);
    const offset = cursor.offset;
    const written = cursor.take(pattern);
    if (written === "") return left;
    cursor.take(space);
    const operator = SYNONYMS[written] ?? (written as Operator);
    left = { kind: "operation", offset, operator, left, right: parseLevel(cursor, level + 1, space) };
  }
  return cursor.fail(`An expression has more than ${LONGEST_CHAIN} operators in a row: split it with #set`);
}

function parseTerm(cursor: Cursor, space: RegExp): Expression {
  if (cursor.next === "$") return parseReference(cursor);
  if (cursor.next === "(") return parseParenthesized(cursor);
  if (cursor.next === '"' || cursor.next === "'") return parseString(cursor);
  if (cursor.eat("[")) return { kind: "list", items: parseArguments(cursor, "]") };
  if (cursor.eat("{")) return { kind: "map", entries: parseSeparated(cursor, "}", () => parseEntry(cursor)) };
  if (cursor.take(/!|NOT\b/y)) {
    cursor.take(space);
    return { kind: "not", operand: cursor.nested(() => parseTerm(cursor, space)) };
  }
  const digits = cursor.peek(/-?\d+/y);
  if (digits && Number(digits) !== (Number(digits) | 0)) cursor.fail(`${digits} does not fit in a 32-bit integer`);
  const word = digits || cursor.peek(NAME);
  if (!digits && !CONSTANTS.has(word)) {
    cursor.fail(`Expected a value, such as $name, "text" or 1, but found ${cursor.found}`);
  }
  cursor.eat(word);
  return { kind: "constant", value: digits ? Number(digits) | 0 : CONSTANTS.get(word) };
}

export function parseParenthesized(cursor: Cursor): Expression {
  cursor.expect("(", "before the condition");
  const expression = parseExpression(cursor, SPACE);
  cursor.expect(")", "after the expression");
  return expression;
}

function parseEntry(cursor: Cursor): [Expression, Expression] {
  const key = parseExpression(cursor, SPACE);
  cursor.expect(":", "after the key");
  return [key, parseExpression(cursor, SPACE)];
}

export function parseArguments(cursor: Cursor, closer: string): Expression[] {
  return parseSeparated(cursor, closer, () => parseExpression(cursor, SPACE));
}

export function parseSeparated<Item>(cursor: Cursor, closer: string, parseItem: () => Item): Item[] {
  const items: Item[] = [];
  cursor.take(SPACE);
  if (cursor.eat(closer)) return items;
  do {
    cursor.take(SPACE);
    items.push(parseItem());
    cursor.take(SPACE);
  } while (cursor.eat(","));
  cursor.expect(closer, 'or ","');
  return items;
}

export function parseReference(cursor: Cursor): Reference {
  const offset = cursor.offset;
  if (!cursor.peek(REFERENCE_START)) cursor.fail(`Expected a variable, such as $name, but found ${cursor.found}`);
  const isDelimited = cursor.take(/\$\$?\(?/y).endsWith("(");
  const name = interned(cursor.take(NAME));
  const steps: Step[] = [];
  if (!isDelimited && cursor.eat(";")) return { kind: "reference", offset, name, steps };
  for (let step = cursor.take(STEP); step; step = cursor.take(STEP)) {
    if (steps.length === LONGEST_CHAIN) cursor.fail(`A reference has more than ${LONGEST_CHAIN} parts`, offset);
    steps.push({ name: interned(step.slice(1)), args: cursor.eat("(") ? parseArguments(cursor, ")") : undefined });
  }
  if (isDelimited) cursor.expect(")", `to close "$(${name}" (a plain dollar sign is written \\$)`);
  return { kind: "reference", offset, name, steps };
}

/** An escaped character or a hole: what no block or string reads as code. */
export function parseVerbatim(cursor: Cursor): Piece | undefined {
  const offset = cursor.offset;
  if (cursor.eat(HOLE)) return { kind: "hole", offset };
  const escaped = cursor.take(ESCAPE);
  return escaped ? { kind: "text", text: escaped.slice(1) } : undefined;
}

export function parsePiece(cursor: Cursor): Piece | undefined {
  return cursor.peek(REFERENCE_START) ? parseReference(cursor) : parseVerbatim(cursor);
}

function parseString(cursor: Cursor): Expression {
  const start = cursor.offset;
  const quote = cursor.take(/./y);
  const pieces: Piece[] = [];
  while (!cursor.eat(quote)) {
    const piece = parsePiece(cursor) ?? { kind: "text", text: cursor.take(/[^\r\n][^"'$\\\r\n\uffff]*/y) };
    if (piece.kind === "text" && piece.text === "")
      cursor.fail(`This string has no closing ${quote} on its line`, start);
    pieces.push(piece);
  }
  return { kind: "string", pieces };
}
