import type { Subprocess } from "bun";
import type { Limits } from "../../limits.ts";
import { selfCommand } from "../../self.ts";

/** All that an engine inherits: how to tell the time, and whose certificates to trust. */
const INHERITED_VARIABLES = ["TZ", "NODE_EXTRA_CA_CERTS", "SSL_CERT_FILE", "SSL_CERT_DIR"];

export function spawnEngine(boardFile: number, limits: Limits): Subprocess<"pipe", "pipe", "pipe"> {
  return Bun.spawn([...selfCommand(), "engine"], {
    env: { ...childEnvironment(limits), COPAL_ENGINE: "1" },
    stdio: ["pipe", "pipe", "pipe", boardFile],
    // Ctrl-C is for the front, which needs its engines to finish the requests in progress.
    detached: true,
  });
}

/** The environment of a process that runs tenants' code. */
export function childEnvironment(limits: Limits): Record<string, string | undefined> {
  const inherited = Object.entries(process.env).filter(([name]) => INHERITED_VARIABLES.includes(name));
  return {
    ...Object.fromEntries(inherited),
    ...collectorSettings(limits),
    // Has the kernel kill the child when its parent dies, whatever the child is doing.
    BUN_FEATURE_FLAG_NO_ORPHANS: "1",
  };
}

/**
 * JavaScriptCore lets garbage grow to a multiple of the live heap, in which it counts each sandbox's memory twice.
 * Left to size that by the machine, it would take a busy engine past `engine-memory` with garbage alone.
 */
function collectorSettings({ engineMemory }: Limits): Record<string, string> {
  return {
    BUN_JSC_forceRAMSize: String(engineMemory),
    BUN_JSC_smallHeapGrowthFactor: "1.25",
    // With less room to grow than this, every collection would be a full one.
    BUN_JSC_minEdenToOldGenerationRatio: "0.1",
  };
}
