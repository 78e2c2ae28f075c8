import { JavaArray } from "../java/array.ts";
import { printLine } from "../java/system.ts";
import { concatenate, rawArgument } from "../java/text.ts";
import { toText } from "../model/convert.ts";
import { html } from "../model/markup.ts";
import type { Value } from "../model/value.ts";
import type { Scope } from "./scope.ts";

function print(_: Scope, value: Value): undefined {
  if (!(value instanceof JavaArray)) return printLine(value);
  const lines = concatenate(value.items.map((item) => html`${toText(item)},\n`));
  return printLine(html`${value.elementType} []: {\n${lines}}`);
}

function unset(start: Scope, name: Value): undefined {
  let scope: Scope | undefined = start;
  while (scope && !scope.variables.delete(rawArgument(name))) scope = scope.parent;
}

/** BeanShell's commands, less those that reach files, the class path or the desktop. Each takes one argument. */
export const COMMANDS: ReadonlyMap<string, (scope: Scope, argument: Value) => Value> = new Map([
  ["print", print],
  ["unset", unset],
]);
