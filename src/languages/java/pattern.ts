import { toInteger, unexpected } from "../model/convert.ts";
import { isText, rawOf, type Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { stringArray } from "./array.ts";
import { TextBuffer } from "./buffer.ts";
import { javaError, method, procedure } from "./define.ts";
import { endOf, expandReplacement, groupSpan, matchFrom, replaceMatches, resumeAfter, splitByRegex } from "./regex.ts";
import { compileRegex, REGEX_FLAGS } from "./regex-syntax.ts";
import { concatenate, rawArgument, replaceLiteral, textArgument } from "./text.ts";

class Pattern implements ScriptObject {
  readonly scriptClass = PATTERN;
  readonly regex: RegExp;

  constructor(
    readonly source: string,
    readonly flags: number,
  ) {
    this.regex = compileRegex(source, flags);
  }
}

class Matcher implements ScriptObject {
  readonly scriptClass = MATCHER;
  #match: RegExpExecArray | null = null;
  #searchFrom = 0;
  #appendFrom = 0;

  constructor(
    readonly pattern: Pattern,
    public text: Text,
  ) {}

  get match(): RegExpExecArray {
    if (!this.#match) throw javaError("IllegalStateException", "No match found");
    return this.#match;
  }

  find(start = this.#searchFrom, regex = this.pattern.regex): boolean {
    this.#match = matchFrom(regex, this.text, start);
    if (this.#match) this.#searchFrom = resumeAfter(this.#match);
    return this.#match !== null;
  }

  matches(): boolean {
    return this.find(0, compileRegex(this.pattern.source, this.pattern.flags, true));
  }

  reset(text: Value = this.text): this {
    [this.text, this.#match, this.#searchFrom, this.#appendFrom] = [textArgument(text), null, 0, 0];
    return this;
  }

  span(group: Value = 0): [number, number] | undefined {
    return groupSpan(this.match, isText(group) ? rawOf(group) : toInteger(group));
  }

  appendReplacement(buffer: Value, replacement: Value): this {
    const { match, text } = this;
    const expanded = concatenate(expandReplacement(match, text, textArgument(replacement)));
    bufferArgument(buffer).append(text.slice(this.#appendFrom, match.index)).append(expanded);
    this.#appendFrom = endOf(match);
    return this;
  }

  appendTail(buffer: Value): TextBuffer {
    return bufferArgument(buffer).append(this.text.slice(this.#appendFrom));
  }
}

function bufferArgument(value: Value): TextBuffer {
  if (value instanceof TextBuffer) return value;
  throw unexpected("a StringBuffer", value);
}

function compile(source: Value, flags: Value = 0): Pattern {
  return new Pattern(rawArgument(source), toInteger(flags));
}

const PATTERN: ScriptClass = defineClass<Pattern>({
  name: "java.util.regex.Pattern",
  constants: REGEX_FLAGS,
  staticMethods: {
    compile: procedure("(regex: string, flags?: number): Pattern", compile),
    matches: procedure("(regex: string, text: string): boolean", (regex, text) =>
      new Matcher(compile(regex), textArgument(text)).matches(),
    ),
    quote: procedure("(text: string): string", (text) => `\\Q${rawArgument(text).replaceAll("\\E", "\\E\\\\E\\Q")}\\E`),
  },
  methods: {
    matcher: method("(text: string): Matcher", (self, text) => new Matcher(self, textArgument(text))),
    pattern: method("(): string", (self) => self.source),
    flags: method("(): number", (self) => self.flags),
    split: method("(text: string, limit?: number): string[]", (self, text, limit = 0) =>
      stringArray(splitByRegex(self.regex, textArgument(text), toInteger(limit))),
    ),
  },
  toText: (self) => self.source,
});

const MATCHER: ScriptClass = defineClass<Matcher>({
  name: "java.util.regex.Matcher",
  staticMethods: {
    quoteReplacement: procedure("(text: string): string", (text) =>
      ["\\", "$"].reduce((quoted, special) => replaceLiteral(quoted, special, `\\${special}`), textArgument(text)),
    ),
  },
  methods: {
    find: method("(start?: number): boolean", (self, start) =>
      self.find(start === undefined ? start : toInteger(start)),
    ),
    matches: method("(): boolean", (self) => self.matches()),
    lookingAt: method("(): boolean", (self) =>
      self.find(0, new RegExp(self.pattern.regex, `${self.pattern.regex.flags}y`)),
    ),
    group: method("(group?: unknown): string", (self, group) => {
      const span = self.span(group);
      return span ? self.text.slice(...span) : null;
    }),
    start: method("(group?: unknown): number", (self, group) => self.span(group)?.[0] ?? -1),
    end: method("(group?: unknown): number", (self, group) => self.span(group)?.[1] ?? -1),
    // The empty alternative always matches, and the result has a place for each group.
    groupCount: method(
      "(): number",
      ({ pattern: { regex } }) => (new RegExp(`|${regex.source}`, regex.flags).exec("")?.length ?? 1) - 1,
    ),
    pattern: method("(): Pattern", (self) => self.pattern),
    reset: method("(text?: string): Matcher", (self, text) => self.reset(text)),
    replaceAll: method("(replacement: string): string", ({ pattern, text }, replacement) =>
      replaceMatches(pattern.regex, text, textArgument(replacement)),
    ),
    replaceFirst: method("(replacement: string): string", ({ pattern, text }, replacement) =>
      replaceMatches(pattern.regex, text, textArgument(replacement), 1),
    ),
    appendReplacement: method("(buffer: StringBuffer, replacement: string): Matcher", (self, buffer, replacement) =>
      self.appendReplacement(buffer, replacement),
    ),
    appendTail: method("(buffer: StringBuffer): StringBuffer", (self, buffer) => self.appendTail(buffer)),
  },
});

export const REGEX_CLASSES = [PATTERN, MATCHER];
