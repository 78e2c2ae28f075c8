import { toInteger, toText } from "../model/convert.ts";
import { Markup, MarkupBuilder, rawOf, type Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { JavaArray } from "./array.ts";
import { isInt } from "./boxes.ts";
import { compareStrings } from "./compare.ts";
import { javaError, type Methods, method, procedure } from "./define.ts";
import { allowCharacters, allowItems } from "./running.ts";
import { sequenceMethods } from "./string.ts";
import { charAt, charactersOrText, rawArgument, repeat, substring, textArgument } from "./text.ts";

/** A `StringBuffer` or `StringBuilder`. It remembers which of its parts are markup. */
export class TextBuffer implements ScriptObject {
  #builder = new MarkupBuilder();
  #text: Markup | undefined;

  constructor(readonly scriptClass: ScriptClass) {}

  get length(): number {
    return this.#builder.length;
  }

  get text(): Markup {
    this.#text ??= this.#builder.build();
    return this.#text;
  }

  append(part: Text): this {
    allowCharacters(this.length + rawOf(part).length);
    this.#builder.add(part);
    this.#text = undefined;
    return this;
  }

  /** An end past the last character counts as the length. */
  replace(from: Value, to: Value, part: Text): this {
    const { text, length } = this;
    const [start, end] = [toInteger(from), Math.min(toInteger(to), length)];
    if (start < 0 || start > end) {
      throw javaError("StringIndexOutOfBoundsException", `start ${start}, end ${end}, length ${length}`);
    }
    this.#builder = new MarkupBuilder();
    return this.append(text.slice(0, start)).append(part).append(text.slice(end));
  }
}

function replaceChar(self: TextBuffer, index: Value, part: Text): TextBuffer {
  charAt(self.text, index);
  return self.replace(index, toInteger(index) + 1, part);
}

function reversed({ raw, textSpans }: Markup): Markup {
  allowItems(raw.length);
  return new Markup([...raw].reverse().join(""), textSpans.map((edge) => raw.length - edge).reverse());
}

const BUFFER_METHODS: Methods<TextBuffer> = {
  ...sequenceMethods<TextBuffer>((self) => self.text),
  length: method("(): number", (self) => self.length),
  append: method("(value: unknown, start?: number, end?: number): StringBuffer", (self, value, start, end) => {
    const text = charactersOrText(value);
    if (start === undefined) return self.append(text);
    return self.append(substring(text, start, value instanceof JavaArray ? toInteger(start) + toInteger(end) : end));
  }),
  insert: method("(index: number, value: unknown): StringBuffer", (self, index, value) =>
    self.replace(index, index, charactersOrText(value)),
  ),
  replace: method("(start: number, end: number, text: string): StringBuffer", (self, start, end, text) =>
    self.replace(start, end, textArgument(text)),
  ),
  delete: method("(start: number, end: number): StringBuffer", (self, start, end) => self.replace(start, end, "")),
  deleteCharAt: method("(index: number): StringBuffer", (self, index) => replaceChar(self, index, "")),
  setCharAt: method("(index: number, char: string): void", (self, index, char) => {
    replaceChar(self, index, toText(char));
  }),
  setLength: method("(length: number): void", (self, length) => {
    const missing = toInteger(length) - self.length;
    if (missing > 0) self.append(repeat("\0", missing));
    else self.replace(length, self.length, "");
  }),
  reverse: method("(): StringBuffer", (self) => self.replace(0, self.length, reversed(self.text))),
  compareTo: method("(other: StringBuffer): number", (self, other) =>
    compareStrings(self.text.raw, rawArgument(other)),
  ),
  ensureCapacity: method("(capacity: number): void", () => undefined),
};

export const BUFFER_CLASSES = ["StringBuffer", "StringBuilder"].map((name) => {
  const type: ScriptClass = defineClass<TextBuffer>({
    name: `java.lang.${name}`,
    implements: ["java.lang.CharSequence", "java.lang.Appendable", "java.io.Serializable"],
    construct: procedure("(textOrCapacity?: unknown)", (from = 0) =>
      new TextBuffer(type).append(isInt(from) ? "" : textArgument(from)),
    ),
    methods: BUFFER_METHODS,
    toText: ({ text }) => new Markup(text.raw, text.textSpans),
  });
  return type;
});
