import { fail, type Outcome } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { matchesGlob } from "../patterns/match.ts";
import { flag, List, stringOf, type Word } from "../values/word.ts";
import { qualifiersOf, qualify, tailOf } from "../variables.ts";
import { type Command, command, ensemble, runCommand } from "./define.ts";
import { codeOf } from "./evaluation.ts";

/** The full name of a namespace that exists, here or at the top. */
function find(tcl: Interp, name: Word): string | undefined {
  return [qualify(tcl.namespace, stringOf(name)), stringOf(name)].find((each) => tcl.namespaces.has(each));
}

function existing(tcl: Interp, name: Word): string {
  return find(tcl, name) ?? fail(`namespace "${stringOf(name)}" not found`);
}

function exported(tcl: Interp, namespace: string): [string, Command][] {
  const patterns = tcl.namespaces.get(namespace) ?? [];
  return tcl.commands
    .filter(([name]) => qualifiersOf(name) === namespace && patterns.some((each) => matchesGlob(each, tailOf(name))))
    .map(([name, each]) => [tailOf(name), each]);
}

function evaluate(tcl: Interp, name: Word, ...words: Word[]): Outcome {
  const namespace = qualify(tcl.namespace, stringOf(name));
  for (let each = namespace; !tcl.namespaces.has(each); each = qualifiersOf(each)) tcl.namespaces.set(each, []);
  const caller = tcl.variables.frame;
  const call = ["namespace", "eval", name, ...words];
  return tcl.runIn({ caller, level: caller.level + 1, namespace, locals: undefined, words: call }, codeOf(words));
}

function remove(tcl: Interp, ...names: Word[]): Outcome {
  for (const namespace of names.map((name) => existing(tcl, name))) {
    const isInside = (name: string): boolean => name.startsWith(`${namespace}::`);
    for (const [name] of tcl.commands) if (isInside(name)) tcl.define(name, null);
    for (const name of tcl.variables.globals.keys()) if (isInside(name)) tcl.variables.globals.delete(name);
    for (const name of tcl.namespaces.keys()) if (name && isInside(`${name}::`)) tcl.namespaces.delete(name);
  }
  return "";
}

function importAll(tcl: Interp, ...patterns: Word[]): Outcome {
  for (const pattern of patterns.map(stringOf).filter((each) => each !== "-force")) {
    for (const [name, each] of exported(tcl, existing(tcl, qualifiersOf(pattern)))) {
      if (matchesGlob(tailOf(pattern), name)) tcl.define(qualify(tcl.namespace, name), each);
    }
  }
  return "";
}

function createEnsemble(tcl: Interp): Outcome {
  const { namespace } = tcl;
  // The exports are read at each call, since the procedures are often defined after this command.
  const dispatch = command("subcommand ?arg ...?", (_, ...args) =>
    runCommand(tcl, ensemble(Object.fromEntries(exported(tcl, namespace))), tailOf(namespace), args),
  );
  tcl.define(namespace, dispatch);
  return `::${namespace}`;
}

export const namespace = ensemble({
  children: command("?name?", (tcl, name = `::${tcl.namespace}`) => {
    const parent = existing(tcl, name);
    return new List(
      [...tcl.namespaces.keys()].filter((each) => each && qualifiersOf(each) === parent).map((each) => `::${each}`),
    );
  }),
  current: command("", (tcl) => `::${tcl.namespace}`),
  delete: command("?name ...?", remove),
  ensemble: ensemble({ create: command("", createEnsemble) }),
  eval: command("name arg ?arg ...?", evaluate),
  exists: command("name", (tcl, name) => flag(find(tcl, name) !== undefined)),
  export: command("?pattern ...?", (tcl, ...patterns) => {
    tcl.namespaces.get(tcl.namespace)?.push(...patterns.map(stringOf));
    return "";
  }),
  import: command("?-force? ?pattern ...?", importAll),
  parent: command("?name?", (tcl, name = `::${tcl.namespace}`) => {
    const own = existing(tcl, name);
    return own && `::${qualifiersOf(own)}`;
  }),
  qualifiers: command("string", (_, name) => qualifiersOf(stringOf(name))),
  tail: command("string", (_, name) => tailOf(stringOf(name))),
});
