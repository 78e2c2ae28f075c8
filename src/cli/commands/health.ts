import { CopalError } from "../../problem.ts";
import { defineCommand, UsageError } from "../command.ts";
import { readConfiguration, SITE_OPTIONS } from "../site-options.ts";

const PATIENCE = 3000;

export const command = defineCommand({
  operands: [],
  options: SITE_OPTIONS,
  examples: ["copal health --admin-port 9090"],
  async run(options) {
    const { port, address = "127.0.0.1" } = readConfiguration(options).admin;
    if (port === undefined) throw new UsageError("There is no admin port to ask: give --admin-port or --conf");
    const host = address === "0.0.0.0" ? "127.0.0.1" : address.includes(":") ? `[${address}]` : address;
    const url = `http://${host}:${port}/readyz`;
    const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE), proxy: false }).catch(() => {
      throw new CopalError(`Nothing answers at ${url}`);
    });
    console.log(response.ok ? "ready" : "not ready");
    return response.ok ? 0 : 1;
  },
});
