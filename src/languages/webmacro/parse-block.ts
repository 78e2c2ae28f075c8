import type { Cursor } from "../model/cursor.ts";
import { isDirective, parseDirective } from "./parse-directive.ts";
import { parsePiece, parseVerbatim } from "./parse-expression.ts";
import type { Block, Node } from "./syntax.ts";

/** Where a line may be dropped, a comment counts as blanks. */
export const REST_OF_LINE = /[ \t]*(?:##[^\r\n]*)?(?:\r\n?|\n)/y;
const PLAIN = /[^#${}\\\uffff]+|##|./sy;
const NEXT_BRANCH = /#else(?:if)?\b/y;
/** After one of these, `#` is text: `color:#abc`, `href="#top"`. */
const BEFORE_PLAIN_HASH = /[\p{L}\p{Nd}=:'"]/u;

/** A branch of an `#if` also ends at the next one. In a literal block, only escapes are read. */
export type BlockKind = "plain" | "branch" | "literal";

/** The nodes of a block so far, with the last run of text held back, since a directive may trim it. */
class Content {
  readonly #nodes: Node[] = [];
  #run = "";

  addRun(run: string): void {
    this.#flush();
    this.#run = run;
  }

  add(node: Node): void {
    this.#flush();
    this.#push(node);
  }

  allowsDirective(name: string): boolean {
    if (this.#run !== "") return !BEFORE_PLAIN_HASH.test(this.#run.slice(-1));
    // Outside text must not decide how the template parses, and `#top` may well follow it in a link.
    return this.#nodes.at(-1)?.kind !== "hole" || isDirective(name);
  }

  trimLineBreak(): void {
    let end = this.#run.length;
    while (this.#run[end - 1] === " " || this.#run[end - 1] === "\t") end--;
    if (this.#run[end - 1] === "\n") end--;
    if (this.#run[end - 1] === "\r") end--;
    this.#run = this.#run.slice(0, end);
  }

  trimBlank(): void {
    this.#run = this.#run.replace(/[ \t]$/, "");
  }

  finish(): Block {
    this.#flush();
    return this.#nodes;
  }

  #flush(): void {
    if (this.#run !== "") this.#push({ kind: "text", text: this.#run });
    this.#run = "";
  }

  #push(node: Node): void {
    const last = this.#nodes.at(-1);
    if (node.kind !== "text" || last?.kind !== "text") this.#nodes.push(node);
    else this.#nodes[this.#nodes.length - 1] = { kind: "text", text: last.text + node.text };
  }
}

export function parseTemplate(cursor: Cursor): Block {
  const content = new Content();
  while (cursor.next !== "") readItem(cursor, content, "plain");
  return content.finish();
}

export function parseBlock(cursor: Cursor, kind: BlockKind = "plain"): Block {
  const head = cursor.offset;
  cursor.take(REST_OF_LINE) || cursor.take(/[ \t]*/y);
  cursor.take(/[ \t]*(?=\{|#begin)/y);
  return cursor.nested(() => (cursor.next === "{" ? parseBraced(cursor, kind) : parseToEnd(cursor, kind, head)));
}

function parseBraced(cursor: Cursor, kind: BlockKind): Block {
  const start = cursor.offset++;
  const content = new Content();
  if (kind !== "literal") cursor.take(REST_OF_LINE);
  while (!cursor.eat("}")) {
    if (cursor.next === "") cursor.fail('This "{" is never closed: add a "}"', start);
    if (cursor.next === "{")
      cursor.fail('A "{" cannot stand inside a { } block: write \\{ and \\}, or use #begin and #end');
    readItem(cursor, content, kind);
  }
  return content.finish();
}

function parseToEnd(cursor: Cursor, kind: BlockKind, head: number): Block {
  const content = new Content();
  if (cursor.eat("#begin") && kind !== "literal") cursor.take(REST_OF_LINE) || cursor.take(/[ \t]/y);
  while (!cursor.eat("#end")) {
    if (kind === "branch" && cursor.peek(NEXT_BRANCH)) return content.finish();
    if (cursor.next === "") cursor.fail("The block that starts here is never closed: add #end, or use { }", head);
    readItem(cursor, content, kind);
  }
  if (kind !== "literal") content.trimBlank();
  return content.finish();
}

function readItem(cursor: Cursor, content: Content, kind: BlockKind): void {
  if (kind !== "literal" && readHash(cursor, content)) return;
  const piece = kind === "literal" ? parseVerbatim(cursor) : parsePiece(cursor);
  if (piece) content.add(piece);
  else content.addRun(cursor.take(PLAIN));
}

/** Reads a comment, directive or macro call, if one starts here. A stray `#begin` or `#end` is text. */
function readHash(cursor: Cursor, content: Content): boolean {
  const offset = cursor.offset;
  const name = cursor.peek(/##|#(?!begin|end)[A-Za-z]\w*/y).slice(1);
  if (name === "" || !content.allowsDirective(name)) return false;
  content.trimLineBreak();
  if (name === "#") {
    cursor.take(/[^\r\n]*/y);
  } else {
    cursor.take(/#\w+[ \t]*/y);
    content.add({ ...parseDirective(cursor, name), offset });
  }
  return true;
}
