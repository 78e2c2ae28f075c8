import { procedure } from "../java/define.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { findScriptMethod, invoke, noOverloadFits } from "./methods.ts";
import type { Frame } from "./scope.ts";

/** A frame as an object: what `this` gives, and what `new Comparator() { ... }` makes. */
export class ScriptedObject implements ScriptObject {
  /** The interface that it was made for. */
  base: ScriptClass | undefined;
  #known: { readonly memberCount: number; readonly scriptClass: ScriptClass } | undefined;

  constructor(readonly frame: Frame) {}

  /** A frame gains members as it runs, so the class is made again when their number has changed. */
  get scriptClass(): ScriptClass {
    const memberCount = this.frame.variables.size + (this.frame.methods?.size ?? 0);
    if (this.#known?.memberCount !== memberCount) this.#known = { memberCount, scriptClass: this.#describe() };
    return this.#known.scriptClass;
  }

  read(name: string): Value {
    return this.frame.find(name)?.value;
  }

  write(name: string, value: Value): void {
    this.frame.assign(name, value, this.frame.variables.get(name));
  }

  #describe(): ScriptClass {
    const { frame } = this;
    const methods = [...(frame.methods?.keys() ?? [])].map((name) => [
      name,
      procedure("(...args: unknown[]): unknown", (...args) => {
        const method = findScriptMethod(frame, name, args);
        if (!method) throw noOverloadFits(frame.methods?.get(name) ?? [], args);
        return invoke(method, args);
      }),
    ]);
    const fields = [...frame.variables.keys()].map((name) => [
      name,
      { type: "unknown", get: () => this.read(name), set: (_: unknown, value: Value) => this.write(name, value) },
    ]);
    return defineClass({
      name: "bsh.This",
      implements: [...(this.base?.names ?? [])],
      methods: Object.fromEntries(methods),
      fields: Object.fromEntries(fields),
    });
  }
}
