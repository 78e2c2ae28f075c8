import { LANGUAGE_NAMES } from "../../languages/languages.ts";
import { didYouMean } from "../../suggest.ts";
import { defineCommand, UsageError } from "../command.ts";
import { readSource } from "../evaluation/job.ts";
import { runWatched } from "../evaluation/run-watched.ts";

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
    const context = options.context === undefined ? undefined : readSource(options.context);
    await runWatched({ language, source: readSource(file), context });
    return 0;
  },
});
