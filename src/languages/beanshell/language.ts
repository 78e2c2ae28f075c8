import { withHost } from "../java/running.ts";
import type { Interpreter, Language, ScriptHost, Source, Variables } from "../model/language.ts";
import type { Value } from "../model/value.ts";
import { compileBody } from "./compile-statement.ts";
import { Imports } from "./imports.ts";
import { located } from "./locate.ts";
import { parseScript } from "./parse-statement.ts";
import { type Evaluate, Frame, Variable } from "./scope.ts";

export { unavailableClasses } from "./unavailable.ts";

const scripts = new WeakMap<Source, Evaluate>();

function compile(source: Source): Evaluate {
  const { file, line } = source;
  return scripts.getOrInsertComputed(source, () => located({ file, line }, compileBody(parseScript(source))));
}

class BeanShell implements Interpreter {
  readonly #globals: Frame;

  constructor(private readonly host: ScriptHost) {
    this.#globals = new Frame(undefined, new Imports(host));
  }

  runTopLevel(source: Source, variables: Variables): Value {
    return this.#run(source, variables, this.#globals);
  }

  runEvent(source: Source, variables: Variables): Value {
    return this.#run(source, variables, this.#globals.inner());
  }

  dispose(): void {
    this.#globals.variables.clear();
  }

  /** `variables` are globals while the code runs, so that methods declared earlier see them too. */
  #run(source: Source, variables: Variables, frame: Frame): Value {
    const script = compile(source);
    const globals = this.#globals.variables;
    const hidden = Object.keys(variables).map((name) => ({ name, variable: globals.get(name) }));
    for (const { name } of hidden) globals.set(name, new Variable(variables[name]));
    try {
      return withHost(this.host, () => script(frame));
    } finally {
      for (const { name, variable } of hidden) {
        if (variable) globals.set(name, variable);
        else globals.delete(name);
      }
    }
  }
}

export const beanshell: Language = {
  prepare: () => Promise.resolve(),
  checkSyntax: (source) => void compile(source),
  createInterpreter: (host) => new BeanShell(host),
};
