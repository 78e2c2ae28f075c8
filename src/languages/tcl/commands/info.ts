import { fail, TclError } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { matchesGlob } from "../patterns/match.ts";
import { scriptOf } from "../syntax/script.ts";
import { countOf } from "../values/numbers.ts";
import { flag, List, stringOf, type Word } from "../values/word.ts";
import { qualifiersOf, qualify, tailOf, type Variable } from "../variables.ts";
import { type Command, command, ensemble, type Procedure } from "./define.ts";
import { frameAt } from "./variables.ts";

function procedureNamed(tcl: Interp, name: Word): Procedure {
  return tcl.find(stringOf(name))?.procedure ?? fail(`"${stringOf(name)}" isn't a procedure`);
}

/** Lists full names. A plain pattern finds those visible here, and a qualified one those of its namespace. */
function listing(fullNames: (tcl: Interp) => string[]): Command {
  return command("?pattern?", (tcl, written = "*") => {
    const pattern = stringOf(written);
    const isQualified = pattern.includes("::");
    const places = isQualified ? [qualifiersOf(qualify(tcl.namespace, pattern))] : [tcl.namespace, ""];
    const found = fullNames(tcl).filter(
      (name) => places.includes(qualifiersOf(name)) && matchesGlob(tailOf(pattern), tailOf(name)),
    );
    return new List(found.map((name) => (isQualified ? `::${name}` : tailOf(name))));
  });
}

function namesIn(table: ReadonlyMap<string, Variable> | undefined): string[] {
  return [...(table ?? [])].filter(([, variable]) => variable.isSet).map(([name]) => name);
}

function isComplete(script: Word): boolean {
  try {
    scriptOf(script);
    return true;
  } catch (error) {
    if (!(error instanceof TclError)) throw error;
    return !error.message.startsWith("missing");
  }
}

export const info = ensemble({
  args: command("procname", (tcl, name) => new List(procedureNamed(tcl, name).parameters.map((each) => each.name))),
  body: command("procname", (tcl, name) => procedureNamed(tcl, name).body),
  commands: listing((tcl) => tcl.commands.map(([name]) => name)),
  complete: command("command", (_, script) => flag(isComplete(script))),
  default: command("procname arg varname", (tcl, name, argument, target) => {
    const parameter = procedureNamed(tcl, name).parameters.find((each) => each.name === stringOf(argument));
    if (!parameter) fail(`procedure "${stringOf(name)}" doesn't have an argument "${stringOf(argument)}"`);
    tcl.variables.set(stringOf(target), parameter.fallback ?? "");
    return flag(parameter.fallback !== undefined);
  }),
  exists: command("varName", (tcl, name) => flag(tcl.variables.find(stringOf(name))?.isSet === true)),
  globals: listing(({ variables }) => namesIn(variables.globals)),
  level: command("?number?", (tcl, number?) => {
    if (number === undefined) return tcl.variables.frame.level;
    const level = countOf(number);
    const frame = frameAt(tcl, level > 0 ? `#${level}` : String(-level));
    return frame.level > 0 ? new List([...frame.words]) : fail(`bad level "${level}"`);
  }),
  locals: listing(({ variables }) => namesIn(variables.frame.locals)),
  patchlevel: command("", () => "8.6.0"),
  procs: listing((tcl) => tcl.commands.filter(([, each]) => each.procedure).map(([name]) => name)),
  tclversion: command("", () => "8.6"),
  vars: listing(({ variables }) => namesIn(variables.frame.locals ?? variables.globals)),
});
