import { method, procedure } from "../java/define.ts";
import { rawArgument, textArgument } from "../java/text.ts";
import { toText } from "../model/convert.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import type { EmbeddedInterp } from "./embedded.ts";

function start(): Value {
  // A constructor cannot wait for `import()`, and most applications never need Tcl.
  const embedded: typeof import("./embedded.ts") = require("./embedded.ts");
  return new embedded.EmbeddedInterp(INTERP);
}

const INTERP: ScriptClass = defineClass<EmbeddedInterp>({
  name: "tcl.lang.Interp",
  doc: "A Tcl interpreter of the script's own.",
  construct: procedure("()", start),
  methods: {
    eval: method("(script: string, flags?: number): void", (self, script) => self.evaluate(textArgument(script))),
    getResult: method("(): string", (self) => self.result),
    getVar: method("(name: string, flags?: number): string", (self, name) => self.get(rawArgument(name))),
    setVar: method("(name: string, value: unknown, flags?: number): void", (self, name, value) =>
      self.set(rawArgument(name), value),
    ),
    dispose: method("(): void", (self) => self.dispose()),
  },
});

/** The classes through which BeanShell embeds Jacl. Any value can be a Tcl value here, so the wrappers wrap nothing. */
export const JACL_CLASSES: readonly ScriptClass[] = [
  INTERP,
  defineClass({ name: "tcl.lang.TclObject" }),
  defineClass({ name: "tcl.lang.TclException", implements: ["java.lang.Exception", "java.lang.Throwable"] }),
  defineClass({
    name: "tcl.lang.TclString",
    staticMethods: { newInstance: procedure("(text: string): string", toText) },
  }),
  defineClass({
    name: "tcl.lang.ReflectObject",
    staticMethods: {
      newInstance: procedure("(interp: Interp, type: unknown, object: unknown): unknown", (_, _type, object) => object),
    },
  }),
];
