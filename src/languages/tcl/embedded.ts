import { mistake } from "../java/define.ts";
import { runningHost } from "../java/running.ts";
import type { Text } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { ScriptObject, Value } from "../model/value.ts";
import { COMMANDS } from "./commands/commands.ts";
import { runWhole } from "./commands/evaluation.ts";
import { Interp } from "./interp.ts";
import { textOf, type Word } from "./values/word.ts";

/** A Tcl value in the hands of another language, where it reads as its text. */
const TCL_OBJECT = defineClass<TclObject>({ name: "tcl.lang.TclObject", toText: (self) => textOf(self.word) });

class TclObject implements ScriptObject {
  readonly scriptClass = TCL_OBJECT;

  constructor(readonly word: Word) {}
}

/** What `new tcl.lang.Interp()` makes. It prints where the script that made it prints, and shares its budget. */
export class EmbeddedInterp implements ScriptObject {
  result = new TclObject("");
  readonly #interp: Interp;

  constructor(readonly scriptClass: ScriptClass) {
    const host = runningHost();
    if (!host) throw mistake("Only BeanShell and Tcl can make a Tcl interpreter");
    this.#interp = new Interp(host, COMMANDS);
  }

  evaluate(script: Text): void {
    this.result = new TclObject(runWhole(this.#interp, script));
  }

  get(name: string): Value {
    return new TclObject(this.#interp.variables.get(name));
  }

  set(name: string, value: Value): void {
    this.#interp.variables.set(name, value instanceof TclObject ? value.word : this.#interp.handles.wordOf(value));
  }

  dispose(): void {
    this.#interp.variables.globals.clear();
  }
}
