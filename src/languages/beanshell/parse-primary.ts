import { parseExpression } from "./parse-expression.ts";
import { parseBlock } from "./parse-statement.ts";
import type { Expression, TypeName } from "./syntax.ts";
import type { TokenStream } from "./token-stream.ts";

export const NO_GENERICS = "BeanShell has no generics: remove the type arguments in <...>";

export function parsePrimary(tokens: TokenStream, target = parseAtom(tokens)): Expression {
  const longer = parseSuffix(tokens, target);
  return longer ? tokens.nested(() => parsePrimary(tokens, longer)) : target;
}

function parseAtom(tokens: TokenStream): Expression {
  const { kind, text, value, at } = tokens.next;
  if (kind === "literal" || text === "void") {
    tokens.take();
    return { kind: "literal", value, at };
  }
  if (tokens.eat("(")) return parseEnclosed(tokens, ")");
  if (tokens.eat("new")) return parseNew(tokens);
  const type = tokens.attempt(() => {
    const named = tokens.type();
    return tokens.eat(".") && tokens.eat("class") ? named : undefined;
  });
  if (type) return { kind: "class", type, at };
  if (kind !== "name") tokens.expected("an expression");
  tokens.take();
  return tokens.eat("(")
    ? { kind: "call", name: text, args: parseArguments(tokens), at }
    : { kind: "name", parts: [text], at };
}

function parseSuffix(tokens: TokenStream, target: Expression): Expression | undefined {
  const { at } = tokens.next;
  if (tokens.eat("[")) return { kind: "index", target, index: parseEnclosed(tokens, "]"), at };
  if (tokens.eat("{")) return { kind: "property", target, name: parseEnclosed(tokens, "}"), at };
  if (!tokens.eat(".")) return undefined;
  const name = tokens.name();
  if (tokens.eat("(")) return { kind: "call", target, name, args: parseArguments(tokens), at };
  return target.kind === "name" ? { ...target, parts: [...target.parts, name] } : { kind: "member", target, name, at };
}

export function parseEnclosed(tokens: TokenStream, close: string): Expression {
  const inner = parseExpression(tokens);
  tokens.expect(close);
  return inner;
}

function parseArguments(tokens: TokenStream): Expression[] {
  return tokens.list(")", () => parseExpression(tokens));
}

function parseNew(tokens: TokenStream): Expression {
  const type = tokens.requireType();
  const { at } = type;
  if (tokens.sees("<")) tokens.fail(NO_GENERICS);
  if (type.dimensions > 0) return tokens.sees("{") ? parseInitializer(tokens, type) : tokens.expected('"{"');
  if (tokens.sees("[")) {
    const sizes: Expression[] = [];
    while (!tokens.sees("]", 1) && tokens.eat("[")) sizes.push(parseEnclosed(tokens, "]"));
    return { kind: "newArray", type: { ...type, dimensions: sizes.length + tokens.dimensions() }, sizes, at };
  }
  tokens.expect("(");
  return {
    kind: "new",
    type,
    args: parseArguments(tokens),
    body: tokens.sees("{") ? parseBlock(tokens) : undefined,
    at,
  };
}

/** The value of a declaration or of an array's element, which may be a list in braces. */
export function parseInitializer(tokens: TokenStream, type: TypeName | undefined): Expression {
  const { at } = tokens.next;
  if (!tokens.eat("{")) return parseExpression(tokens);
  if (!type?.dimensions) return tokens.fail("A list in braces needs an array type, as in int[] a = {1, 2}", at);
  const element = { ...type, dimensions: type.dimensions - 1 };
  const items = tokens.nested(() => tokens.list("}", () => parseInitializer(tokens, element)));
  return { kind: "arrayOf", type, items, at };
}
