import { defineCommand } from "../command.ts";
import { CHANGE_OPTIONS, INSTALL_OPTIONS, installOptionsOf, runChange } from "../release-options.ts";

export const command = defineCommand({
  operands: ["BASENAME[-BUILD]"],
  options: {
    from: { type: "text", value: "ACCOUNT", help: "The account that has the build", required: true },
    to: { type: "text", value: "ACCOUNT", help: "The account that gets it", required: true },
    ...INSTALL_OPTIONS,
    ...CHANGE_OPTIONS,
  },
  examples: [
    "copal promote com-acme-shop --from joe --to qa --sandbox",
    "copal promote com-acme-shop-7 --from qa --to acme",
  ],
  run(options, [assembly = ""]) {
    const request = { assembly, from: options.from, to: options.to, ...installOptionsOf(options) };
    return runChange(options, (releases, change) => releases.promote({ ...change, ...request }));
  },
});
