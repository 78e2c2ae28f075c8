import type { Location } from "../../problem.ts";
import type { Source } from "../model/language.ts";
import { parseDeclaration, parseParameter } from "./parse-declaration.ts";
import { parseExpression } from "./parse-expression.ts";
import { parseEnclosed } from "./parse-primary.ts";
import type { Expression, Statement, StatementOf } from "./syntax.ts";
import { TokenStream } from "./token-stream.ts";
import { tokenize } from "./tokens.ts";

/** Each reads the rest of a statement, after the token that names it. */
const PARSERS = new Map<string, (tokens: TokenStream, at: Location) => Statement>(
  Object.entries({
    ";": (_: TokenStream, at: Location): Statement => ({ kind: "block", body: [], at }),
    if: parseIf,
    while: parseWhile,
    do: parseDo,
    for: parseFor,
    switch: parseSwitch,
    try: parseTry,
    import: parseImport,
    package: (tokens: TokenStream, at: Location): Statement => {
      tokens.requireType();
      return ended(tokens, { kind: "block", body: [], at });
    },
    return: parseReturn,
    throw: parseThrow,
    break: jumpParser("break"),
    continue: jumpParser("continue"),
  }),
);

export function parseScript(source: Source): Statement[] {
  const tokens = new TokenStream(tokenize(source));
  const statements: Statement[] = [];
  while (tokens.next.kind !== "end") statements.push(parseStatement(tokens));
  return statements;
}

export function parseBlock(tokens: TokenStream): Statement[] {
  const { at } = tokens.next;
  tokens.expect("{");
  const statements: Statement[] = [];
  while (!tokens.eat("}")) {
    if (tokens.next.kind === "end") tokens.fail('This "{" is never closed', at);
    statements.push(parseStatement(tokens));
  }
  return statements;
}

function parseStatement(tokens: TokenStream): Statement {
  return tokens.nested(() => {
    const { kind, text, at } = tokens.next;
    const parse = PARSERS.get(text);
    if (parse) return parse(tokens, tokens.take().at);
    // Scripts have one thread, so there is nothing to lock.
    if (tokens.sees("(", 1) && tokens.eat("synchronized")) parseCondition(tokens);
    if (tokens.sees("{")) return parseBraced(tokens);
    if (kind === "name" && tokens.sees(":", 1)) {
      tokens.position += 2;
      return { kind: "labeled", label: text, body: parseStatement(tokens), at };
    }
    const statement = parseDeclaration(tokens) ?? parseEffect(tokens);
    return statement.kind === "method" ? statement : ended(tokens, statement);
  });
}

/** The last statement of a script needs no semicolon. */
function ended(tokens: TokenStream, statement: Statement): Statement {
  if (!tokens.eat(";") && tokens.next.kind !== "end") tokens.expected('";"', tokens.peek(-1).at);
  return statement;
}

function parseBraced(tokens: TokenStream): Statement {
  return { kind: "block", at: tokens.next.at, body: parseBlock(tokens) };
}

function parseEffect(tokens: TokenStream): Statement {
  return { kind: "expression", at: tokens.next.at, expression: parseExpression(tokens) };
}

function parseCondition(tokens: TokenStream): Expression {
  tokens.expect("(");
  return parseEnclosed(tokens, ")");
}

function parseIf(tokens: TokenStream, at: Location): Statement {
  const branches = [];
  do {
    branches.push({ condition: parseCondition(tokens), body: parseStatement(tokens) });
    if (!tokens.eat("else")) return { kind: "if", branches, at };
  } while (tokens.eat("if"));
  return { kind: "if", branches, otherwise: parseStatement(tokens), at };
}

function parseWhile(tokens: TokenStream, at: Location): Statement {
  return { kind: "loop", start: [], condition: parseCondition(tokens), updates: [], body: parseStatement(tokens), at };
}

function parseDo(tokens: TokenStream, at: Location): Statement {
  const body = parseStatement(tokens);
  tokens.expect("while");
  const condition = parseCondition(tokens);
  return ended(tokens, { kind: "loop", start: [], condition, updates: [], body, isDo: true, at });
}

function parseFor(tokens: TokenStream, at: Location): Statement {
  tokens.expect("(");
  let ahead = 0;
  while (/^[\p{L}_$.[\]]/u.test(tokens.peek(ahead).text)) ahead++;
  if (tokens.sees(":", ahead)) {
    const variable = parseParameter(tokens);
    tokens.expect(":");
    return { kind: "each", variable, items: parseEnclosed(tokens, ")"), body: parseStatement(tokens), at };
  }
  const declaration = parseDeclaration(tokens);
  if (declaration) tokens.expect(";");
  const start = declaration ? [declaration] : tokens.list(";", () => parseEffect(tokens));
  const condition = tokens.eat(";") ? undefined : parseEnclosed(tokens, ";");
  const updates = tokens.list(")", () => parseEffect(tokens));
  return { kind: "loop", start, condition, updates, body: parseStatement(tokens), at };
}

function parseSwitch(tokens: TokenStream, at: Location): Statement {
  const subject = parseCondition(tokens);
  const cases: StatementOf<"switch">["cases"] = [];
  const body: Statement[] = [];
  tokens.expect("{");
  while (!tokens.eat("}")) {
    if (tokens.eat("case")) cases.push({ value: parseEnclosed(tokens, ":"), start: body.length });
    else if (tokens.eat("default")) {
      tokens.expect(":");
      cases.push({ start: body.length });
    } else if (cases.length > 0 && tokens.next.kind !== "end") body.push(parseStatement(tokens));
    else tokens.expected('"case", "default" or "}"');
  }
  return { kind: "switch", subject, cases, body, at };
}

function parseTry(tokens: TokenStream, at: Location): Statement {
  const body = parseBraced(tokens);
  const catches = [];
  while (tokens.eat("catch")) {
    tokens.expect("(");
    const parameter = parseParameter(tokens);
    tokens.expect(")");
    catches.push({ parameter, body: parseBraced(tokens) });
  }
  const cleanUp = tokens.eat("finally") ? parseBraced(tokens) : undefined;
  if (!cleanUp && catches.length === 0) tokens.expected('"catch" or "finally"');
  return { kind: "try", body, catches, cleanUp, at };
}

function parseImport(tokens: TokenStream, at: Location): Statement {
  const isStatic = tokens.eat("static");
  const parts = [];
  do parts.push(tokens.eat("*") ? "*" : tokens.name());
  while (parts.at(-1) !== "*" && tokens.eat("."));
  return ended(tokens, { kind: "import", name: parts.join("."), isStatic, at });
}

function parseReturn(tokens: TokenStream, at: Location): Statement {
  const isBare = tokens.sees(";") || tokens.next.kind === "end";
  return ended(tokens, { kind: "return", value: isBare ? undefined : parseExpression(tokens), at });
}

function parseThrow(tokens: TokenStream, at: Location): Statement {
  return ended(tokens, { kind: "throw", value: parseExpression(tokens), at });
}

function jumpParser(kind: "break" | "continue"): (tokens: TokenStream, at: Location) => Statement {
  return (tokens, at) => ended(tokens, { kind, label: tokens.next.kind === "name" ? tokens.name() : undefined, at });
}
