import { defineCommand } from "../command.ts";
import { CHANGE_OPTIONS, runChange, SHELF_OPTIONS, SKIP_TESTS_OPTION, shelfOf } from "../release-options.ts";

export const command = defineCommand({
  operands: ["BASENAME"],
  options: {
    ...SHELF_OPTIONS,
    to: { type: "integer", value: "BUILD", help: "Go to this build (default: the one before)" },
    ...SKIP_TESTS_OPTION,
    ...CHANGE_OPTIONS,
  },
  examples: ["copal rollback com-acme-shop --account acme", "copal rollback com-acme-theme --shared --to 3"],
  run(options, [basename = ""]) {
    const request = { ...shelfOf(options), basename, to: options.to, skipTests: options["skip-tests"] };
    return runChange(options, (releases, change) => releases.rollback({ ...change, ...request }));
  },
});
