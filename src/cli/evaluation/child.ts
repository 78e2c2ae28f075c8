import { once } from "node:events";
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { UTILITY_CLASSES } from "../../application/utilities/classes.ts";
import { isLanguageName, loadLanguage } from "../../languages/languages.ts";
import { Budget } from "../../languages/model/budget.ts";
import { parseJsonVariables } from "../../languages/model/json-variables.ts";
import type { ScriptHost, Source } from "../../languages/model/language.ts";
import { rawOf } from "../../languages/model/markup.ts";
import { compileTemplate } from "../../languages/webmacro/template.ts";
import { DEFAULT_LIMITS } from "../../limits.ts";
import { CopalError } from "../../problem.ts";
import { type Job, type Report, readSource } from "./job.ts";

function report(message: Report): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

/** Runs the one job that `copal eval` sends. */
export async function serveEvaluation(): Promise<void> {
  const [job] = (await once(process, "message")) as [Job];
  const printed: string[] = [];
  let failure: Pick<CopalError, "message" | "at"> | undefined;
  try {
    await evaluate(job, hostFor(dirname(job.source.file), printed));
  } catch (error) {
    if (!(error instanceof CopalError)) throw error;
    failure = { message: error.message, at: error.at };
  }
  await report({ kind: "ended" });
  await Bun.write(Bun.stdout, printed.join(""));
  if (failure) await report({ kind: "failed", ...failure });
}

async function evaluate({ language: name, source, context }: Job, host: ScriptHost): Promise<void> {
  const variables = context ? parseJsonVariables(context) : new Map();
  const language = isLanguageName(name) ? await loadLanguage(name) : undefined;
  await language?.prepare(host);
  const interpreter = language?.createInterpreter(host);
  await report({ kind: "started" });
  host.budget.start();
  try {
    if (interpreter) interpreter.runTopLevel(source, Object.fromEntries(variables));
    else host.print(compileTemplate(source).render(variables, host));
  } finally {
    interpreter?.dispose();
  }
}

/** The file's folder stands in for the search path. */
function hostFor(folder: string, output: string[]): ScriptHost {
  const budget = new Budget(DEFAULT_LIMITS);
  const modules = new Map<string, Source>();
  let printed = 0;
  return {
    budget,
    print(text) {
      printed += rawOf(text).length;
      budget.allow(printed * 2);
      output.push(rawOf(text));
    },
    findClass: (name) => UTILITY_CLASSES.find((type) => type.name === name),
    findModule(name) {
      const path = join(folder, name);
      const isInside = !name.split(/[\\/]/).includes("..") && !name.includes("\0");
      if (isInside && !modules.has(path) && existsSync(path) && statSync(path).isFile())
        modules.set(path, readSource(path));
      return modules.get(path);
    },
  };
}
