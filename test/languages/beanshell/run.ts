import { beanshell } from "../../../src/languages/beanshell/language.ts";
import { Budget } from "../../../src/languages/model/budget.ts";
import { MarkupBuilder } from "../../../src/languages/model/markup.ts";
import { DEFAULT_LIMITS } from "../../../src/limits.ts";

export const sourceOf = (text) => ({ text, file: "page.xml", line: 10 });

/** An interpreter, and all that it has printed. */
export function start({ classes = [], limits = {} } = {}) {
  const output = new MarkupBuilder();
  const host = {
    budget: new Budget({ ...DEFAULT_LIMITS, scriptTime: 60_000, ...limits }),
    print: (text) => void output.add(text),
    findClass: (name) => classes.find((type) => type.name === name),
    findModule: () => undefined,
  };
  host.budget.start();
  return { host, output, interpreter: beanshell.createInterpreter(host) };
}

/** What a script prints. */
export function run(script, { variables = {}, ...options } = {}) {
  const { interpreter, output } = start(options);
  interpreter.runTopLevel(sourceOf(script), variables);
  return output.build();
}

export function failureOf(script, options) {
  try {
    run(script, options);
  } catch (error) {
    return error;
  }
  throw new Error(`Expected this script to fail: ${script}`);
}
