import { javascript, typescript } from "../../../src/languages/javascript/language.ts";
import { Budget } from "../../../src/languages/model/budget.ts";
import { DEFAULT_LIMITS } from "../../../src/limits.ts";

export const sourceOf = (text, line = 10) => ({ text, file: "shop.zip!/apps/shop/order.xml", line });

export function modulesOf(files) {
  return new Map(Object.entries(files).map(([name, text]) => [name, { text, file: `shop.zip!/${name}`, line: 1 }]));
}

/** One visitor's interpreters. Each run is a request of its own. */
export async function openSession({ modules = new Map(), limits = {} } = {}) {
  const printed = [];
  const host = {
    budget: new Budget({ ...DEFAULT_LIMITS, scriptTime: 30_000, ...limits }),
    print: (text) => printed.push(String(text)),
    findClass: () => undefined,
    findModule: (name) => modules.get(name),
  };
  await javascript.prepare(host);
  const [js, ts] = [javascript, typescript].map((language) => language.createInterpreter(host));
  const runner =
    (run) =>
    (code, variables = {}) => {
      host.budget.start();
      return run(typeof code === "string" ? sourceOf(code) : code, variables);
    };
  return {
    printed,
    interpreter: js,
    js: runner(js.runEvent),
    ts: runner(ts.runEvent),
    topLevel: runner(js.runTopLevel),
    dispose: js.dispose,
  };
}

export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
