import { parsePrimary } from "./parse-primary.ts";
import { type Expression, PRIMITIVES, type TypeName } from "./syntax.ts";
import type { TokenStream } from "./token-stream.ts";

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >= instanceof", "<< >> >>>", "+ -", "* / %"].flatMap((level, rank) =>
    level.split(" ").map((operator): [string, number] => [operator, rank]),
  ),
);

const ASSIGNMENT = /^([-+*/%&|^]|<<|>>>?)?=$/;
const PLACES = new Set(["name", "member", "property", "index"]);

export function parseExpression(tokens: TokenStream): Expression {
  return tokens.nested(() => {
    const left = parseBinary(tokens, 0);
    const { at } = left;
    if (tokens.eat("?")) {
      const ifTrue = parseExpression(tokens);
      tokens.expect(":");
      return { kind: "conditional", condition: left, ifTrue, ifFalse: parseExpression(tokens), at };
    }
    if (!ASSIGNMENT.test(tokens.next.text)) return left;
    const operator = tokens.take().text.slice(0, -1);
    return { kind: "assign", operator, target: place(tokens, left), value: parseExpression(tokens), at };
  });
}

function place(tokens: TokenStream, target: Expression): Expression {
  if (!PLACES.has(target.kind)) tokens.fail("Only a variable, a field or an array element can be assigned", target.at);
  return target;
}

function parseBinary(tokens: TokenStream, lowestRank: number, first = parseUnary(tokens)): Expression {
  const rank = PRECEDENCE.get(tokens.next.text) ?? -1;
  if (rank < lowestRank) return first;
  const { at } = first;
  const goOn = (left: Expression): Expression => tokens.nested(() => parseBinary(tokens, lowestRank, left));
  if (tokens.eat("instanceof")) return goOn({ kind: "instanceof", operand: first, type: tokens.requireType(), at });
  const rest = [];
  while (PRECEDENCE.get(tokens.next.text) === rank && !tokens.sees("instanceof")) {
    rest.push({ operator: tokens.take().text, operand: parseBinary(tokens, rank + 1) });
  }
  return goOn({ kind: "binary", first, rest, at });
}

function parseUnary(tokens: TokenStream): Expression {
  const { text, at } = tokens.next;
  const operand = (): Expression => tokens.nested(() => parseUnary(tokens));
  if (["+", "-", "!", "~"].some((symbol) => tokens.eat(symbol))) {
    return { kind: "unary", operator: text, operand: operand(), at };
  }
  const prefix = parseStep(tokens);
  if (prefix) return { kind: "step", by: prefix, isPrefix: true, target: place(tokens, operand()), at };
  const type = tokens.attempt(() => parseCast(tokens));
  if (type) return { kind: "cast", type, operand: operand(), at };
  const primary = parsePrimary(tokens);
  const postfix = parseStep(tokens);
  return postfix ? { kind: "step", by: postfix, isPrefix: false, target: place(tokens, primary), at } : primary;
}

function parseStep(tokens: TokenStream): number {
  if (tokens.eat("++")) return 1;
  return tokens.eat("--") ? -1 : 0;
}

/** `(a) - b` is a difference, while `(int) - b` and `(A) b` are casts. */
function parseCast(tokens: TokenStream): TypeName | undefined {
  const type = tokens.eat("(") ? tokens.type() : undefined;
  if (!type || !tokens.eat(")")) return undefined;
  const { kind, text } = tokens.next;
  const startsOperand = kind === "name" || kind === "literal" || ["(", "!", "~", "new"].includes(text);
  return startsOperand || PRIMITIVES.has(type.name) ? type : undefined;
}
