import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { UTILITY_CLASSES } from "../../application/utilities/classes.ts";
import { isLanguageName, LANGUAGE_NAMES, loadLanguage } from "../../languages/languages.ts";
import { Budget } from "../../languages/model/budget.ts";
import { parseJsonVariables } from "../../languages/model/json-variables.ts";
import type { ScriptHost, Source } from "../../languages/model/language.ts";
import { rawOf } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { compileTemplate } from "../../languages/webmacro/template.ts";
import { DEFAULT_LIMITS } from "../../limits.ts";
import { CopalError } from "../../problem.ts";
import { didYouMean } from "../../suggest.ts";
import { decodeText } from "../../xml/decode.ts";
import { defineCommand, UsageError } from "../command.ts";

const NAMES = ["webmacro", ...LANGUAGE_NAMES];

export const command = defineCommand({
  operands: ["FILE"],
  options: {
    language: { type: "text", value: "NAME", required: true, help: `One of ${NAMES.join(", ")}` },
    context: { type: "text", value: "FILE", help: "A JSON object whose members become variables" },
  },
  examples: ["copal eval --language webmacro --context order.json receipt.wm", "copal eval --language tcl report.tcl"],
  async run(options, [file = ""]) {
    const language = options.language.toLowerCase();
    if (!NAMES.includes(language)) {
      const advice = didYouMean(language, NAMES) || ` Use one of ${NAMES.join(", ")}.`;
      throw new UsageError(`Unknown language "${options.language}".${advice}`);
    }
    const source = readSource(file);
    const variables = options.context === undefined ? new Map() : parseJsonVariables(readSource(options.context));
    const output: string[] = [];
    try {
      await evaluate(language, source, variables, hostFor(dirname(file), output));
    } finally {
      await Bun.write(Bun.stdout, output.join(""));
    }
    return 0;
  },
});

async function evaluate(name: string, source: Source, variables: Map<string, Value>, host: ScriptHost): Promise<void> {
  if (!isLanguageName(name)) {
    const template = compileTemplate(source);
    host.budget.start();
    host.print(template.render(variables, host));
    return;
  }
  const language = await loadLanguage(name);
  await language.prepare(host);
  const interpreter = language.createInterpreter(host);
  host.budget.start();
  try {
    interpreter.runTopLevel(source, Object.fromEntries(variables));
  } finally {
    interpreter.dispose();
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

function readSource(file: string): Source {
  if (!existsSync(file)) throw new CopalError("There is no such file", { file });
  if (statSync(file).isDirectory()) throw new CopalError("This is a folder: name a file", { file });
  return { text: decodeText(readFileSync(file)), file, line: 1 };
}
