import { stringArray } from "../../languages/java/array.ts";
import { javaError } from "../../languages/java/define.ts";
import { Throwable } from "../../languages/java/exceptions.ts";
import { concatenate, textArgument } from "../../languages/java/text.ts";
import { toBoolean, toItems, toNumber, toRaw, toText } from "../../languages/model/convert.ts";
import type { Text } from "../../languages/model/markup.ts";
import { defineClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { isTruthy } from "../../xml/element.ts";
import { helper } from "./helper.ts";

function traceOf(error: Value): Text {
  return error instanceof Throwable ? error.trace : toText(error);
}

function wholeNumberOr(value: Value, fallback: Value = 0): Value {
  const text = toRaw(value).trim();
  return /^[-+]?\d+$/.test(text) && (Number(text) | 0) === Number(text) ? Number(text) | 0 : fallback;
}

function safe(value: Value): Value {
  if (!/['";]/.test(toRaw(value))) return value;
  throw javaError("IllegalArgumentException", "The value may not hold a quote or a semicolon");
}

const joinItems = helper(
  "(items: unknown[], separator?: string): string",
  "Joins items, by default with commas.",
  (items, separator = ",") => concatenate(toItems(items).map(toText), textArgument(separator)),
);

export const TOOLS = defineClass({
  name: "com.dynamide.util.Tools",
  doc: "Small helpers. Templates reach them as `$session.Tools`.",
  staticMethods: {
    isBlank: helper(
      "(value: unknown): boolean",
      "Whether it is null, empty or only white space.",
      (value) => toRaw(value ?? "").trim() === "",
    ),
    isTrue: helper("(value: unknown): boolean", "Whether it reads true, t, yes, y, 1 or on.", (value) =>
      isTruthy(toRaw(value)),
    ),
    stringToIntSafe: helper(
      "(text: string, fallback?: number): number",
      "The whole number, or else the fallback or 0.",
      wholeNumberOr,
    ),
    safe: helper("(text: string): string", "The text. Throws if it holds a quote or a semicolon.", safe),
    errorToString: helper(
      "(error: unknown, withPlace?: boolean): string",
      "An exception's class and message, and if asked its file, line and causes.",
      (error, withPlace = false) => (toBoolean(withPlace) ? traceOf(error) : toText(error)),
    ),
    getStackTrace: helper("(error: unknown): string", "The same as `errorToString(error, true)`.", traceOf),
    now: helper("(): number", "Milliseconds since 1970.", () => BigInt(Date.now())),
    nowLocale: helper("(): string", "The time now, in UTC.", () => new Date().toUTCString()),
    dateLongToLocale: helper("(milliseconds: number): string", "That time, in UTC.", (time) =>
      new Date(toNumber(time)).toUTCString(),
    ),
    fixFilename: helper("(name: string): string", "The name with forward slashes.", (name) =>
      toRaw(name).replaceAll("\\", "/"),
    ),
    arrayToString: joinItems,
    enumerationToString: joinItems,
    vectorToStringArray: helper("(items: unknown[]): string[]", "The items as strings.", (items) =>
      stringArray(toItems(items).map(toText)),
    ),
  },
});
