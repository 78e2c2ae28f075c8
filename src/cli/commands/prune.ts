import { defineCommand } from "../command.ts";
import { CHANGE_OPTIONS, runChange, SHELF_OPTIONS } from "../release-options.ts";

export const command = defineCommand({
  operands: ["[BASENAME]"],
  options: {
    ...SHELF_OPTIONS,
    keep: { type: "integer", value: "N", help: "Keep so many unused builds of each, for a rollback (default: 1)" },
    ...CHANGE_OPTIONS,
  },
  examples: ["copal prune --dry-run", "copal prune com-acme-shop --account acme --keep 3"],
  run(options, [basename]) {
    const { account, shared, keep } = options;
    return runChange(options, (releases, change) => releases.prune({ ...change, account, shared, basename, keep }));
  },
});
