import { defineCommand } from "../command.ts";
import { CHANGE_OPTIONS, runChange, SHELF_OPTIONS, shelfOf } from "../release-options.ts";

export const command = defineCommand({
  operands: ["BASENAME[-BUILD]"],
  options: { ...SHELF_OPTIONS, ...CHANGE_OPTIONS },
  examples: ["copal undeploy com-acme-shop --account acme", "copal undeploy com-acme-theme-2 --shared"],
  run(options, [assembly = ""]) {
    const request = { ...shelfOf(options), assembly };
    return runChange(options, (releases, change) => releases.undeploy({ ...change, ...request }));
  },
});
