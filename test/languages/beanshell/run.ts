import { UTILITY_CLASSES } from "../../../src/application/utilities/classes.ts";
import { beanshell } from "../../../src/languages/beanshell/language.ts";
import { hostWith, thrownBy } from "../host.ts";

export const sourceOf = (text) => ({ text, file: "page.xml", line: 10 });

/** What a script prints. */
export function run(script, { variables = {}, ...settings } = {}) {
  const host = hostWith({ classes: UTILITY_CLASSES, ...settings });
  beanshell.createInterpreter(host).runTopLevel(sourceOf(script), variables);
  return host.printed.build();
}

export const failureOf = (script, options) => thrownBy(() => run(script, options));
