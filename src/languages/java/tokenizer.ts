import { toBoolean } from "../model/convert.ts";
import { rawOf, type Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { method, procedure } from "./define.ts";
import { noSuchElement } from "./iterator.ts";
import { rawArgument, textArgument } from "./text.ts";

class Tokenizer implements ScriptObject {
  readonly scriptClass = STRING_TOKENIZER;
  #position = 0;

  constructor(
    private readonly text: Text,
    private delimiters: string,
    private readonly returnsDelimiters: boolean,
  ) {}

  *spans(): Generator<[start: number, end: number]> {
    const raw = rawOf(this.text);
    for (let start = this.#position, end = start; start < raw.length; start = end) {
      while (end < raw.length && !this.delimiters.includes(raw.charAt(end))) end++;
      const isDelimiter = end === start;
      if (isDelimiter) end++;
      if (!isDelimiter || this.returnsDelimiters) yield [start, end];
    }
  }

  hasNext(): boolean {
    return !this.spans().next().done;
  }

  next(delimiters?: Value): Text {
    if (delimiters !== undefined) this.delimiters = rawArgument(delimiters);
    const [span] = this.spans();
    if (!span) throw noSuchElement();
    this.#position = span[1];
    return this.text.slice(...span);
  }
}

export const STRING_TOKENIZER: ScriptClass = defineClass<Tokenizer>({
  name: "java.util.StringTokenizer",
  implements: ["java.util.Enumeration"],
  construct: procedure(
    "(text: string, delimiters?: string, returnsDelimiters?: boolean)",
    (text, delimiters = " \t\n\r\f", returns = false) =>
      new Tokenizer(textArgument(text), rawArgument(delimiters), toBoolean(returns)),
  ),
  methods: {
    hasMoreTokens: method("(): boolean", (self) => self.hasNext()),
    hasMoreElements: method("(): boolean", (self) => self.hasNext()),
    nextToken: method("(delimiters?: string): string", (self, delimiters) => self.next(delimiters)),
    nextElement: method("(): string", (self) => self.next()),
    countTokens: method("(): number", (self) => self.spans().reduce((count) => count + 1, 0)),
  },
  *iterate(self) {
    while (self.hasNext()) yield self.next();
  },
});
