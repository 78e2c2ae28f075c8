import { NO_GENERICS, parseInitializer } from "./parse-primary.ts";
import { parseBlock } from "./parse-statement.ts";
import { type Declarator, type Parameter, PRIMITIVES, type Statement, type TypeName } from "./syntax.ts";
import type { TokenStream } from "./token-stream.ts";

const MODIFIER = /^(public|protected|private|static|final|abstract|synchronized|transient|volatile|strictfp)$/;

/** Reads a method, or variables up to their semicolon, if that is what comes next. */
export function parseDeclaration(tokens: TokenStream): Statement | undefined {
  const { at } = tokens.next;
  const modifiers = parseModifiers(tokens);
  if (["class", "interface", "enum"].includes(tokens.next.text)) {
    tokens.fail(`A script cannot declare ${tokens.next.text} types: write a method that returns "this" instead`);
  }
  const type = tokens.attempt(() => parseTypeBeforeName(tokens));
  if (type ? tokens.sees("(", 1) : startsLooseMethod(tokens)) {
    const name = tokens.name();
    tokens.expect("(");
    const parameters = tokens.list(")", () => parseParameter(tokens));
    if (tokens.eat("throws")) {
      do tokens.requireType();
      while (tokens.eat(","));
    }
    return { kind: "method", name, returns: type, parameters, body: parseBlock(tokens), at };
  }
  if (!type && modifiers.length === 0) return undefined;
  if (type?.name === "void") tokens.fail("A variable cannot be of type void", at);
  const declarators: Declarator[] = [];
  do {
    const variable = parseName(tokens, type);
    declarators.push({ ...variable, value: tokens.eat("=") ? parseInitializer(tokens, variable.type) : undefined });
  } while (tokens.eat(","));
  return { kind: "declare", isFinal: modifiers.includes("final"), declarators, at };
}

export function parseParameter(tokens: TokenStream): Parameter {
  parseModifiers(tokens);
  return parseName(
    tokens,
    tokens.attempt(() => parseTypeBeforeName(tokens)),
  );
}

function parseModifiers(tokens: TokenStream): string[] {
  const modifiers: string[] = [];
  while (MODIFIER.test(tokens.next.text)) modifiers.push(tokens.take().text);
  return modifiers;
}

function parseName(tokens: TokenStream, type: TypeName | undefined): Parameter {
  const name = tokens.name();
  return { name, type: type && { ...type, dimensions: type.dimensions + tokens.dimensions() } };
}

function parseTypeBeforeName(tokens: TokenStream): TypeName | undefined {
  const { at } = tokens.next;
  const type = tokens.eat("void") ? { name: "void", dimensions: 0, at } : tokens.type();
  if (type && startsTypeArguments(tokens)) tokens.fail(NO_GENERICS);
  if (type && PRIMITIVES.has(type.name) && !tokens.sees(".")) return type;
  return tokens.next.kind === "name" ? type : undefined;
}

function startsTypeArguments(tokens: TokenStream): boolean {
  let ahead = 0;
  while (tokens.peek(ahead).kind === "name" || /^[<,.?[\]]$/.test(tokens.peek(ahead).text)) ahead++;
  return tokens.sees("<") && /^>+$/.test(tokens.peek(ahead).text) && tokens.peek(ahead + 1).kind === "name";
}

/** `f(a, b) {` declares a method, and `f(a, b);` calls one. */
function startsLooseMethod(tokens: TokenStream): boolean {
  if (tokens.next.kind !== "name" || !tokens.sees("(", 1)) return false;
  let ahead = 2;
  while (/^[\p{L}_$,.[\]]/u.test(tokens.peek(ahead).text)) ahead++;
  return tokens.sees(")", ahead) && (tokens.sees("{", ahead + 1) || tokens.sees("throws", ahead + 1));
}
