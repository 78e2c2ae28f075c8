import { Cursor, withLocation } from "../../model/cursor.ts";
import { Markup, MarkupBuilder, type Text } from "../../model/markup.ts";
import { TclError } from "../errors.ts";
import { Literal, markupOf, type Origin, textOf, type Word } from "../values/word.ts";

const ESCAPE = /\\(?:\r?\n[ \t]*|x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[0-3][0-7]{2}|[0-7]{1,2}|.|$)/sy;
const BRACE = /\\.|[{}]/gs;
const CONTROLS: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** Reads a word as code or as a list. What it cuts out of outside text stays outside text. */
export class Reader extends Cursor {
  readonly #content: Markup;
  readonly #origin: Origin | undefined;
  readonly #isCode: boolean;

  constructor(word: Word, purpose: "as code" | "as data") {
    const isCode = purpose === "as code";
    const content = isCode && word instanceof Literal ? word.written : markupOf(textOf(word));
    super({ text: content.raw, file: "", line: 1 });
    this.#content = content;
    this.#origin = word instanceof Literal ? word.origin : undefined;
    this.#isCode = isCode;
  }

  originAt(offset: number): Origin | undefined {
    return this.#origin && { source: this.#origin.source, offset: this.#origin.offset + offset };
  }

  /** Bad data is the fault of the command that reads it, so only code has a place of its own. */
  override fail(message: string, offset: number = this.offset): never {
    throw located(new TclError(message), this.#isCode ? this.originAt(offset) : undefined);
  }

  run(pattern: RegExp): Markup {
    const start = this.offset;
    return this.#slice(start, start + this.take(pattern).length);
  }

  escape(): Text {
    const written = this.run(ESCAPE);
    const character = characterOf(written.raw.slice(1));
    return written.textSpans.length > 0 ? character : new Markup(character);
  }

  braced(complaint: string): Literal {
    const start = this.offset + 1;
    BRACE.lastIndex = start;
    for (let depth = 1; depth > 0; ) {
      const [token] = BRACE.exec(this.text) ?? this.fail(complaint);
      if (token.length === 1) depth += token === "{" ? 1 : -1;
    }
    this.offset = BRACE.lastIndex;
    const written = this.#slice(start, this.offset - 1);
    return new Literal(this.#isCode ? joinLines(written) : written, this.originAt(start), written);
  }

  /** As `Markup.slice`, but without a walk over all spans for each piece. */
  #slice(start: number, end: number): Markup {
    const { raw, textSpans } = this.#content;
    if (textSpans.length <= 2) return this.#content.slice(start, end);
    return new Markup(raw, textSpans.slice(spanAt(textSpans, start), spanAt(textSpans, end) + 2)).slice(start, end);
  }
}

/** The index of the first span that ends after an offset. */
function spanAt(spans: readonly number[], offset: number): number {
  let [low, high] = [0, spans.length / 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle * 2 + 1] as number) > offset) high = middle;
    else low = middle + 1;
  }
  return low * 2;
}

export function located(error: unknown, origin: Origin | undefined): unknown {
  return origin ? withLocation(error, origin.source, origin.offset) : error;
}

function joinLines(text: Markup): Markup {
  const builder = new MarkupBuilder();
  let start = 0;
  for (const { 0: written, index } of text.raw.matchAll(/\\(?:\r?\n[ \t]*|.)/gs)) {
    if (!written.includes("\n")) continue;
    builder.add(text.slice(start, index)).markup(" ");
    start = index + written.length;
  }
  return start === 0 ? text : builder.add(text.slice(start)).build();
}

/** What a backslash and these characters stand for. */
function characterOf(written: string): string {
  if (written === "") return "\\";
  if (written.includes("\n")) return " ";
  if (/^[0-7]/.test(written)) return String.fromCharCode(Number.parseInt(written, 8));
  if (written.length === 1) return CONTROLS[written] ?? written;
  const point = Number.parseInt(written.slice(1), 16);
  return point > 0x10ffff ? "\ufffd" : String.fromCodePoint(point);
}
