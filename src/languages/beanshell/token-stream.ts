import type { Location } from "../../problem.ts";
import { ScriptError } from "../model/errors.ts";
import { PRIMITIVES, type TypeName } from "./syntax.ts";
import type { Token } from "./tokens.ts";

const DEEPEST_NESTING = 500;

/** A parser's place among the tokens, the last of which is always the end. */
export class TokenStream {
  position = 0;
  #depth = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  get next(): Token {
    return this.peek(0);
  }

  peek(ahead: number): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)] as Token;
  }

  take(): Token {
    const token = this.next;
    this.position++;
    return token;
  }

  sees(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  eat(text: string): boolean {
    const isThere = this.sees(text);
    if (isThere) this.position++;
    return isThere;
  }

  expect(text: string): void {
    if (!this.eat(text)) this.expected(`"${text}"`);
  }

  name(): string {
    return this.next.kind === "name" ? this.take().text : this.expected("a name");
  }

  /** Items with commas between them, up to and including `close`. */
  list<Item>(close: string, parseItem: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.eat(close)) {
      if (items.length > 0 && !this.eat(",")) this.expected(`"," or "${close}"`);
      if (close !== "}" || !this.sees(close)) items.push(parseItem());
    }
    return items;
  }

  /** Reads a type if one is here. */
  type(): TypeName | undefined {
    const { kind, text, at } = this.next;
    if (kind !== "name" && !PRIMITIVES.has(text)) return undefined;
    let name = this.take().text;
    while (kind === "name" && this.peek(1).kind === "name" && this.eat(".")) name += `.${this.name()}`;
    return { name, dimensions: this.dimensions(), at };
  }

  requireType(): TypeName {
    return this.type() ?? this.expected("a type");
  }

  /** Reads pairs of empty brackets. */
  dimensions(): number {
    let count = 0;
    for (; this.sees("[") && this.sees("]", 1); count++) this.position += 2;
    return count;
  }

  /** Keeps what `parse` read only if it gives something. */
  attempt<Result>(parse: () => Result | undefined): Result | undefined {
    const start = this.position;
    const result = parse();
    if (result === undefined) this.position = start;
    return result;
  }

  /** Wraps each step that deepens the tree, so that no input can overflow the stack. */
  nested<Result>(parse: () => Result): Result {
    if (++this.#depth > DEEPEST_NESTING) this.fail(`The code is nested more than ${DEEPEST_NESTING} levels deep`);
    const result = parse();
    this.#depth--;
    return result;
  }

  expected(wanted: string, at?: Location): never {
    const { kind, text } = this.next;
    const found = kind === "end" ? "the end of the script" : kind === "literal" ? text.slice(0, 40) : `"${text}"`;
    return this.fail(`Expected ${wanted}, but found ${found}`, at);
  }

  fail(message: string, at: Location = this.next.at): never {
    throw new ScriptError(message, { at });
  }
}
