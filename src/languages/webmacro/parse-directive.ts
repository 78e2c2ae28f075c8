import type { Cursor } from "../model/cursor.ts";
import { parseBlock, REST_OF_LINE } from "./parse-block.ts";
import {
  BLANKS,
  NAME,
  parseArguments,
  parseExpression,
  parseParenthesized,
  parseReference,
  parseSeparated,
} from "./parse-expression.ts";
import type { Assignment, Conditional, Count, Directive, Expression, Foreach, Reference } from "./syntax.ts";

const NEXT_BRANCH = /(?:\s|##[^\r\n]*[\r\n])*#else(?:if)?\b[ \t]*/y;

const PARSERS = new Map<string, (cursor: Cursor) => Directive>([
  ["set", (cursor) => parseAssignment(cursor, "set", "=")],
  ["const", (cursor) => parseAssignment(cursor, "const", "=")],
  ["alternate", (cursor) => parseAssignment(cursor, "alternate", "through")],
  ["default", parseDefault],
  ["setblock", (cursor) => ({ kind: "setblock", target: parseTarget(cursor), body: parseBlock(cursor) })],
  ["if", parseIf],
  ["foreach", parseForeach],
  ["count", parseCount],
  ["macro", parseMacro],
  ["text", (cursor) => ({ kind: "block", body: parseBlock(cursor, "literal") })],
  ["comment", parseComment],
  ["include", parseInclude],
  ["parse", (cursor) => ({ kind: "include", as: "template", name: parseExpression(cursor) })],
]);

export const DIRECTIVE_NAMES: readonly string[] = [...PARSERS.keys()];

export function isDirective(name: string): boolean {
  return PARSERS.has(name);
}

/** Parses what follows `#name`. Any name that is no directive calls a macro. */
export function parseDirective(cursor: Cursor, name: string): Directive {
  const parse = PARSERS.get(name);
  if (!parse) return { kind: "call", name, args: cursor.eat("(") ? parseArguments(cursor, ")") : [] };
  const directive = parse(cursor);
  cursor.take(REST_OF_LINE) || cursor.take(BLANKS);
  return directive;
}

function eatKeyword(cursor: Cursor, keyword: string): boolean {
  cursor.take(BLANKS);
  return cursor.peek(/\w+|=/y) === keyword && cursor.eat(keyword);
}

function parseValueAfter(cursor: Cursor, keyword: string): Expression {
  if (!eatKeyword(cursor, keyword)) cursor.fail(`Expected "${keyword}", but found ${cursor.found}`);
  return parseExpression(cursor);
}

function parseTarget(cursor: Cursor): Reference {
  cursor.take(BLANKS);
  const target = parseReference(cursor);
  if (target.steps.at(-1)?.args) cursor.fail("A method call cannot be assigned to", target.offset);
  return target;
}

function parseAssignment(cursor: Cursor, kind: Assignment["kind"], keyword: string): Assignment {
  return { kind, target: parseTarget(cursor), value: parseValueAfter(cursor, keyword) };
}

function parseDefault(cursor: Cursor): Assignment {
  const target = parseTarget(cursor);
  const value: Expression = eatKeyword(cursor, "=") ? parseExpression(cursor) : { kind: "string", pieces: [] };
  return { kind: "default", target, value };
}

function parseIf(cursor: Cursor): Conditional {
  const branches = [{ test: parseParenthesized(cursor), body: parseBlock(cursor, "branch") }];
  while (cursor.peek(NEXT_BRANCH)) {
    // After a braced branch, `#else #if` is one more branch, and needs no `#end` of its own.
    const isBraced = cursor.text[cursor.offset - 1] === "}";
    const isLast = cursor.take(NEXT_BRANCH).trimEnd().endsWith("else") && !(isBraced && cursor.take(/#if\b[ \t]*/y));
    const test: Expression = isLast ? { kind: "constant", value: true } : parseParenthesized(cursor);
    branches.push({ test, body: parseBlock(cursor, "branch") });
    if (isLast) break;
  }
  return { kind: "if", branches };
}

function parseForeach(cursor: Cursor): Foreach {
  const target = parseTarget(cursor);
  const list = parseValueAfter(cursor, "in");
  const options: { index?: Reference; from?: Expression; limit?: Expression } = {};
  while (true) {
    if (eatKeyword(cursor, "indexing")) options.index = parseTarget(cursor);
    else if (eatKeyword(cursor, "from")) options.from = parseExpression(cursor);
    else if (eatKeyword(cursor, "limit")) options.limit = parseExpression(cursor);
    else return { kind: "foreach", target, list, ...options, body: parseBlock(cursor) };
  }
}

function parseCount(cursor: Cursor): Count {
  const target = parseTarget(cursor);
  const from = parseValueAfter(cursor, "from");
  const to = parseValueAfter(cursor, "to");
  const step = eatKeyword(cursor, "step") ? parseExpression(cursor) : undefined;
  return { kind: "count", target, from, to, step, body: parseBlock(cursor) };
}

function parseMacro(cursor: Cursor): Directive {
  const name = cursor.take(NAME) || cursor.fail(`Expected the name of the macro, but found ${cursor.found}`);
  cursor.take(BLANKS);
  const parameters = cursor.eat("(") ? parseSeparated(cursor, ")", () => parseReference(cursor).name) : [];
  return { kind: "macro", name, parameters, body: parseBlock(cursor) };
}

function parseComment(cursor: Cursor): Directive {
  parseBlock(cursor, "literal");
  return { kind: "block", body: [] };
}

function parseInclude(cursor: Cursor): Directive {
  if (!eatKeyword(cursor, "as")) return { kind: "include", name: parseExpression(cursor) };
  const as = (["text", "template"] as const).find((keyword) => eatKeyword(cursor, keyword));
  if (!as) return cursor.fail(`Expected "text" or "template", but found ${cursor.found}`);
  return { kind: "include", as, name: parseExpression(cursor) };
}
