import { mistake } from "../java/define.ts";
import { defineClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import type { Scope } from "./scope.ts";

const ALTERNATOR = defineClass({ name: "org.webmacro.Alternator" });

/** What `#alternate` puts in a variable: each use gives the next item. */
export class Alternator implements ScriptObject {
  readonly scriptClass = ALTERNATOR;
  #uses = 0;

  constructor(private readonly items: readonly Value[]) {}

  next(): Value {
    return this.items[this.#uses++ % this.items.length] ?? null;
  }
}

export function readVariable(scope: Scope, name: string): Value {
  for (let { call } = scope; call; call = call.caller.call) {
    const argument = call.args.get(name);
    if (argument) return argument.evaluate(call.caller);
  }
  const value = scope.variables.get(name);
  return value instanceof Alternator ? value.next() : value;
}

export function writeVariable(scope: Scope, name: string, value: Value): void {
  for (let { call } = scope; call; call = call.caller.call) {
    const argument = call.args.get(name);
    if (!argument) continue;
    if (!argument.assign) throw mistake(`$${name} cannot be set, since the macro was given a value and not a variable`);
    argument.assign(call.caller, value);
    return;
  }
  scope.variables.set(name, value);
}
