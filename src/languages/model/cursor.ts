import { CopalError, type Location } from "../../problem.ts";
import { LimitError, ScriptError } from "./errors.ts";
import type { Source } from "./language.ts";

const DEEPEST_NESTING = 200;

/** A parser's place in its source. */
export class Cursor {
  offset = 0;
  readonly text: string;
  #depth = 0;

  constructor(readonly source: Source) {
    this.text = source.text;
  }

  /** The character at the cursor, or "" at the end. */
  get next(): string {
    return this.text.charAt(this.offset);
  }

  /** What is at the cursor, for a message. */
  get found(): string {
    if (this.next === "") return "the end of the text";
    return /[\r\n]/.test(this.next) ? "the end of the line" : `"${this.peek(/\w{1,30}|./suy)}"`;
  }

  sees(literal: string): boolean {
    return this.text.startsWith(literal, this.offset);
  }

  eat(literal: string): boolean {
    const isThere = this.sees(literal);
    if (isThere) this.offset += literal.length;
    return isThere;
  }

  /** What a sticky pattern matches at the cursor, or "". */
  peek(pattern: RegExp): string {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text)?.[0] ?? "";
  }

  take(pattern: RegExp): string {
    const matched = this.peek(pattern);
    this.offset += matched.length;
    return matched;
  }

  expect(literal: string, purpose: string): void {
    if (!this.eat(literal)) this.fail(`Expected "${literal}" ${purpose}, but found ${this.found}`);
  }

  /** Wraps each recursive step of a parser, so that no input can overflow the stack. */
  nested<Result>(parse: () => Result): Result {
    if (++this.#depth > DEEPEST_NESTING) this.fail(`The code is nested more than ${DEEPEST_NESTING} levels deep`);
    const result = parse();
    this.#depth--;
    return result;
  }

  fail(message: string, offset: number = this.offset): never {
    throw new ScriptError(message, { at: locate(this.source, offset) });
  }
}

export function locate({ text, file, line }: Source, offset: number): Location {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { file, line: line + lines.length - 1, column: (lines.at(-1) ?? "").length + 1 };
}

/** Gives an error the place where it arose, unless it has one. The host's own overflows become limits of ours. */
export function withLocation(error: unknown, source: Source, offset: number): unknown {
  if (error instanceof RangeError) {
    const cause = /call stack/i.test(error.message) ? "nests or calls itself too deeply" : "made a value too large";
    return new LimitError(`The code ${cause}`, locate(source, offset), { cause: error });
  }
  return error instanceof CopalError && !error.at ? Object.assign(error, { at: locate(source, offset) }) : error;
}
