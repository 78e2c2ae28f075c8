import { toRaw, toText } from "../../languages/model/convert.ts";
import type { Interpreter } from "../../languages/model/language.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { currentSession } from "../model/current.ts";
import { illegalArgument, method } from "./describe.ts";

const TCL_INTERP = "tcl.lang.Interp";

/** A Tcl interpreter that a BeanShell script made for itself. */
class EmbeddedTcl implements ScriptObject {
  readonly variables = new Map<string, Value>();
  result: Value = "";

  constructor(private readonly interpreter: Interpreter) {}

  get scriptClass(): ScriptClass {
    return INTERP_CLASS;
  }

  evaluate(code: Value): void {
    const text = toText(code);
    if (typeof text === "string" ? text !== "" : text.textSpans.length > 0) {
      throw illegalArgument("Only what an author wrote can run as Tcl. Pass other text with setVar");
    }
    const source = { text: toRaw(text), file: `${TCL_INTERP}.eval`, line: 1 };
    this.result =
      currentSession().scripts.nested(source, () =>
        this.interpreter.runTopLevel(source, Object.fromEntries(this.variables)),
      ) ?? "";
  }
}

const INTERP_CLASS = defineClass<EmbeddedTcl>({
  name: TCL_INTERP,
  doc: "A Tcl interpreter for a BeanShell script, with the same reach and limits as a Tcl handler.",
  construct: method("(): Interp", "A new interpreter.", () => {
    const { program, scripts } = currentSession();
    const language = program.languages.get("tcl");
    if (!language) throw illegalArgument(`Write the name ${TCL_INTERP} in full, so that Tcl is loaded`);
    return new EmbeddedTcl(language.createInterpreter(scripts));
  }),
  methods: {
    eval: method("(code: Markup): void", "Runs code that an author wrote.", (self, code) => self.evaluate(code)),
    setVar: method(
      "(name: string, value: unknown, flags?: number): void",
      "Gives later code a variable.",
      (self, name, value) => {
        self.variables.set(toRaw(name), value);
      },
    ),
    getResult: method("(): any", "The result of the last `eval`.", (self) => self.result),
  },
});

const REFLECT_OBJECT_CLASS = defineClass({
  name: "tcl.lang.ReflectObject",
  doc: "Objects need no wrapping to reach Tcl. This is here for scripts that wrap them.",
  staticMethods: {
    newInstance: method(
      "(interp: Interp, type: unknown, object: unknown): any",
      "Gives the object itself.",
      (_, _interp, _type, object) => object,
    ),
  },
});

export const TCL_CLASSES = [INTERP_CLASS, REFLECT_OBJECT_CLASS];
