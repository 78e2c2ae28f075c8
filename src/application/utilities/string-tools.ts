import { VECTOR } from "../../languages/java/lists.ts";
import {
  mapRuns,
  rawArgument,
  repeat,
  replaceLiteral,
  splitAt,
  textArgument,
  trim,
} from "../../languages/java/text.ts";
import { toInteger, toRaw, toText } from "../../languages/model/convert.ts";
import { construct } from "../../languages/model/dispatch.ts";
import { html, Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import { defineClass, type MethodDescription } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { helper } from "./helper.ts";

const REFERENCES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
  $: "&#36;",
};

const BLANK_IMAGE = new Markup("data:image/gif;base64,R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==");

/** The references are markup, so a page does not escape them again. The text between them stays text. */
function escaper(characters: string): MethodDescription<unknown> {
  const doc = `Replaces ${[...characters].map((each) => `\`${each}\``).join(" ")} with character references.`;
  return helper("(text: Markup | string): Markup", doc, (value) =>
    [...characters].reduce(
      (text, character) => replaceLiteral(text, character, new Markup(REFERENCES[character] ?? character)),
      toText(value ?? ""),
    ),
  );
}

function parseSeparatedValues(value: Value, separator: Value): Value {
  const text = toText(value ?? "");
  const parts = rawArgument(separator) === "" ? [text] : [...splitAt(text, rawArgument(separator))];
  return construct(VECTOR, [rawOf(text) === "" ? [] : parts.map(trim)]);
}

function between(value: Value, after: Value, before: Value): Text {
  const text = textArgument(value);
  const found = rawOf(text).indexOf(rawArgument(after));
  const start = found < 0 ? 0 : found + rawArgument(after).length;
  const end = rawArgument(before) === "" ? -1 : rawOf(text).indexOf(rawArgument(before), start);
  return text.slice(start, end < 0 ? undefined : end);
}

function spacer(_session: Value, count: Value, factor: Value): Text {
  if (toRaw(count ?? "").trim() === "") return "";
  const width = toInteger(toRaw(count).trim()) * toInteger(toRaw(factor ?? "").trim() || 1);
  return html`<img src="${BLANK_IMAGE}" alt="" width="${toText(width)}" height="1">`;
}

const isEmpty = (value: Value): boolean => toRaw(value ?? "") === "";

export const STRING_TOOLS = defineClass({
  name: "com.dynamide.util.StringTools",
  doc: "Helpers for strings. Templates reach them as `$session.StringTools`.",
  constants: { CRLF: new Markup("\r\n") },
  staticMethods: {
    isEmpty: helper("(text: string | null): boolean", 'Whether it is null or "".', isEmpty),
    notEmpty: helper("(text: string | null): boolean", "The opposite of `isEmpty`.", (value) => !isEmpty(value)),
    escape: escaper("<>"),
    escapeAmpersands: escaper("&"),
    escapeForJavascript: escaper("<>\"'"),
    escapeForWebmacro: escaper("<>$"),
    parseSeparatedValues: helper(
      "(text: string, separator: string): string[]",
      "The trimmed parts between separators. Empty text has none.",
      parseSeparatedValues,
    ),
    searchAndReplaceAll: helper(
      "(text: string, target: string, replacement: string): string",
      "Replaces each literal occurrence.",
      (text, target, replacement) => replaceLiteral(textArgument(text), rawArgument(target), textArgument(replacement)),
    ),
    fill: helper("(text: string, count: number): string", "The text so many times.", (text, count) =>
      repeat(textArgument(text), Math.max(0, toInteger(count))),
    ),
    substring: helper(
      "(text: string, after: string, before: string): string",
      "The part between two marks. A missing mark leaves that end whole.",
      between,
    ),
    identifier: helper("(text: string): string", "The text with `_` for all but letters and digits.", (text) =>
      mapRuns(textArgument(text), (raw) => raw.replace(/\W/g, "_")),
    ),
    spacer: helper(
      "(session: unknown, count: number | string, factor: number | string): Markup",
      'A blank image, `count` times `factor` pixels wide, or "" if `count` is empty.',
      spacer,
    ),
  },
});
