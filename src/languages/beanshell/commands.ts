import { printLine } from "../java/system.ts";
import { rawArgument } from "../java/text.ts";
import type { Value } from "../model/value.ts";
import type { Scope } from "./scope.ts";

function unset(start: Scope, name: Value): undefined {
  let scope: Scope | undefined = start;
  while (scope && !scope.variables.delete(rawArgument(name))) scope = scope.parent;
}

/** BeanShell's commands, less those that reach files, the class path or the desktop. Each takes one argument. */
export const COMMANDS: ReadonlyMap<string, (scope: Scope, argument: Value) => Value> = new Map([
  ["print", (_: Scope, value: Value) => printLine(value)],
  ["unset", unset],
]);
