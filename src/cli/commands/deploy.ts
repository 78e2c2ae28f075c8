import { resolve } from "node:path";
import { defineCommand } from "../command.ts";
import {
  CHANGE_OPTIONS,
  INSTALL_OPTIONS,
  installOptionsOf,
  runChange,
  SHELF_OPTIONS,
  shelfOf,
} from "../release-options.ts";

export const command = defineCommand({
  operands: ["ARCHIVE"],
  options: { ...SHELF_OPTIONS, ...INSTALL_OPTIONS, ...CHANGE_OPTIONS },
  examples: [
    "copal deploy shop.zip --account acme",
    "copal deploy theme.zip --shared --dry-run",
    "copal deploy shop.zip --account joe --sandbox --root resource-root",
  ],
  run(options, [archive = ""]) {
    const request = { ...shelfOf(options), ...installOptionsOf(options), label: archive };
    return runChange(options, (releases, change) => releases.deploy(resolve(archive), { ...change, ...request }));
  },
});
