import { fail, leaveLevel, OK, type Outcome, Signal } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { itemsOf } from "../values/lists.ts";
import { List, stringOf, type Word } from "../values/word.ts";
import { qualifiersOf, qualify, Variable } from "../variables.ts";
import { type Command, type Commands, command, type Parameter, runCommand } from "./define.ts";

/** Leaves a procedure as `return` does, with a command to run in its place. */
class TailCall extends Signal {
  constructor(readonly words: Word[]) {
    super(OK, "", 1);
  }
}

function parameterOf(written: Word): Parameter {
  const [name, fallback, extra] = itemsOf(written);
  if (extra !== undefined) fail(`too many fields in argument specifier "${stringOf(written)}"`);
  return { name: stringOf(name ?? fail("argument with no name")), fallback };
}

function procedureOf(name: string, namespace: string, written: Word, body: Word): Command {
  const parameters = itemsOf(written).map(parameterOf);
  const takesRest = parameters.at(-1)?.name === "args";
  const named = takesRest ? parameters.slice(0, -1) : parameters;
  const usage = named.map((each) => (each.fallback === undefined ? each.name : `?${each.name}?`));
  return {
    usage: [...usage, ...(takesRest ? ["?arg ...?"] : [])].join(" "),
    fewest: named.findLastIndex((each) => each.fallback === undefined) + 1,
    most: takesRest ? Infinity : named.length,
    procedure: { parameters, body },
    run(tcl: Interp, ...args: Word[]): Outcome {
      const locals = new Map<string, Variable>();
      for (const [index, each] of named.entries()) locals.set(each.name, new Variable(args[index] ?? each.fallback));
      if (takesRest) locals.set("args", new Variable(new List(args.slice(named.length))));
      const caller = tcl.variables.frame;
      const outcome = tcl.runIn({ caller, level: caller.level + 1, namespace, locals, words: [name, ...args] }, body);
      return outcome instanceof TailCall ? tcl.invoke(outcome.words) : leaveLevel(outcome);
    },
  };
}

export const PROCEDURE_COMMANDS: Commands = {
  proc: command("name args body", (tcl, name, parameters, body) => {
    const fullName = qualify(tcl.namespace, stringOf(name));
    tcl.define(fullName, procedureOf(stringOf(name), qualifiersOf(fullName), parameters, body));
    return "";
  }),
  apply: command("lambdaExpr ?arg ...?", (tcl, lambda, ...args) => {
    const [parameters = "", body, namespace = "", extra] = itemsOf(lambda);
    if (body === undefined || extra !== undefined) fail(`can't interpret "${stringOf(lambda)}" as a lambda expression`);
    return runCommand(
      tcl,
      procedureOf("apply", qualify("", stringOf(namespace)), parameters, body),
      "apply lambdaExpr",
      args,
    );
  }),
  tailcall: command("command ?arg ...?", (tcl, name, ...args) => {
    if (!tcl.variables.frame.locals) fail("tailcall can only be called from a proc, lambda or method");
    const fullName = tcl.resolve(stringOf(name));
    return new TailCall([fullName === undefined ? name : `::${fullName}`, ...args]);
  }),
  rename: command("oldName newName", (tcl, from, to) => {
    const [oldName, newName] = [stringOf(from), stringOf(to)];
    const found =
      tcl.find(oldName) ?? fail(`can't ${newName ? "rename" : "delete"} "${oldName}": command doesn't exist`);
    const fullName = qualify(tcl.namespace, newName);
    if (newName && tcl.find(`::${fullName}`)) fail(`can't rename to "${newName}": command already exists`);
    tcl.define(tcl.resolve(oldName) as string, null);
    if (newName) tcl.define(fullName, found);
    return "";
  }),
};
