/** A string that is already HTML. String methods and `+` give ordinary strings, which are text again. */
export class Markup extends String {
  /** Start and end offsets of the parts that are text, and so still to be escaped. */
  readonly #textSpans: readonly number[];

  constructor(key: symbol, raw: string, textSpans: readonly number[]) {
    if (key !== KEY) throw new TypeError("Markup is made with the html tag");
    super(raw);
    this.#textSpans = textSpans;
  }

  static textSpansOf(value: object): number[] | undefined {
    return #textSpans in value ? [...value.#textSpans] : undefined;
  }
}

const KEY = Symbol();

export function markupOf(raw: string, textSpans: readonly number[]): Markup {
  return new Markup(KEY, raw, textSpans);
}

/** The literal parts are markup. Values are text unless they are markup; arrays are joined; null and false are nothing. */
export function html(literals: TemplateStringsArray, ...values: unknown[]): Markup {
  if (!Array.isArray(literals) || !Array.isArray(literals.raw)) {
    throw new TypeError("html is a template tag: write html`<b>${value}</b>`, without parentheses");
  }
  let raw = "";
  const textSpans: number[] = [];
  const add = (value: unknown): void => {
    if (value === null || value === undefined || value === false) return;
    if (Array.isArray(value)) {
      for (const item of value) add(item);
      return;
    }
    const ownSpans = typeof value === "object" ? Markup.textSpansOf(value) : undefined;
    const text = ownSpans ? String.prototype.valueOf.call(value) : String(value);
    if (text !== "") for (const offset of ownSpans ?? [0, text.length]) textSpans.push(raw.length + offset);
    raw += text;
  };
  for (let index = 0; index < literals.length; index++) {
    raw += literals[index];
    add(values[index]);
  }
  return markupOf(raw, textSpans);
}
