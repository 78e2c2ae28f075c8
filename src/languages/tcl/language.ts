import { withHost } from "../java/running.ts";
import { withLocation } from "../model/cursor.ts";
import type { Interpreter, Language, ScriptHost, Source, Variables } from "../model/language.ts";
import type { Value } from "../model/value.ts";
import { COMMANDS } from "./commands/commands.ts";
import { runWhole } from "./commands/evaluation.ts";
import { Interp } from "./interp.ts";
import { toValue } from "./objects.ts";
import { literalOf, scriptOf } from "./syntax/script.ts";

export const tcl: Language = {
  prepare: () => Promise.resolve(),
  checkSyntax: (source) => void scriptOf(literalOf(source)),
  createInterpreter(host: ScriptHost): Interpreter {
    const interp = new Interp(host, COMMANDS);
    // An event's body runs at the global level too, as it does in Dynamide.
    const run = (source: Source, variables: Variables): Value => {
      try {
        return withHost(host, () => runWith(interp, source, variables));
      } catch (error) {
        throw withLocation(error, source, 0);
      }
    };
    return { runTopLevel: run, runEvent: run, dispose: () => interp.variables.globals.clear() };
  },
};

/** Gives nothing for an empty result. */
function runWith(interp: Interp, source: Source, given: Variables): Value {
  const { variables, handles } = interp;
  const outer = variables.provided;
  const provided = new Map(Object.entries(given).map(([name, value]) => [name, handles.wordOf(value)]));
  const before = [...provided.keys()]
    .map((name) => variables.ensure(`::${name}`))
    .map((each) => [each, each.value] as const);
  try {
    variables.provided = provided;
    for (const [name, word] of provided) variables.set(`::${name}`, word);
    const result = runWhole(interp, literalOf(source));
    return result === "" ? undefined : toValue(interp, result);
  } finally {
    variables.provided = outer;
    for (const [variable, value] of before) variable.value = value;
    handles.forgetCollected();
  }
}
