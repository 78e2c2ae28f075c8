const NO_SPANS: readonly number[] = [];

/**
 * A string that remembers which of its parts an author wrote. A plain `string` is text from elsewhere
 * (a request, a database) and is escaped when it reaches a page. To a script, both are just strings.
 */
export class Markup {
  static readonly EMPTY = new Markup("");

  constructor(
    /** All the characters, with nothing escaped. */
    readonly raw: string,
    /** Start and end offsets, in ascending pairs, of the parts of `raw` that are text and not markup. */
    readonly textSpans: readonly number[] = NO_SPANS,
  ) {}

  slice(start: number, end: number = this.raw.length): Markup {
    const spans: number[] = [];
    for (let i = 0; i < this.textSpans.length; i += 2) {
      const from = Math.max(this.textSpans[i] as number, start);
      const to = Math.min(this.textSpans[i + 1] as number, end);
      if (from < to) spans.push(from - start, to - start);
    }
    return new Markup(this.raw.slice(start, end), spans);
  }

  toString(): string {
    return this.raw;
  }
}

/** A string of a script: plain text, or markup. */
export type Text = string | Markup;

export function isText(value: unknown): value is Text {
  return typeof value === "string" || value instanceof Markup;
}

export function rawOf(text: Text): string {
  return typeof text === "string" ? text : text.raw;
}

/** Joins markup and text, keeping track of which part is which. */
export class MarkupBuilder {
  #raw = "";
  readonly #textSpans: number[] = [];

  get length(): number {
    return this.#raw.length;
  }

  /** Adds characters that an author wrote. */
  markup(source: string): this {
    this.#raw += source;
    return this;
  }

  add(part: Text): this {
    const offset = this.#raw.length;
    if (typeof part === "string") {
      if (part !== "") this.#markText(offset, offset + part.length);
      return this.markup(part);
    }
    const spans = part.textSpans;
    for (let i = 0; i < spans.length; i += 2) {
      this.#markText(offset + (spans[i] as number), offset + (spans[i + 1] as number));
    }
    return this.markup(part.raw);
  }

  build(): Markup {
    return new Markup(this.#raw, this.#textSpans.length === 0 ? NO_SPANS : this.#textSpans.slice());
  }

  #markText(start: number, end: number): void {
    if (this.#textSpans.at(-1) === start) this.#textSpans[this.#textSpans.length - 1] = end;
    else this.#textSpans.push(start, end);
  }
}

export function joinText(left: Text, right: Text): Text {
  if (typeof left === "string" && typeof right === "string") return left + right;
  return new MarkupBuilder().add(left).add(right).build();
}

/** A template tag for markup of ours: the literal parts are markup, and each value stays what it is. */
export function html(literals: TemplateStringsArray, ...values: readonly Text[]): Markup {
  const builder = new MarkupBuilder();
  for (const [index, literal] of literals.entries()) builder.markup(literal).add(values[index] ?? "");
  return builder.build();
}
