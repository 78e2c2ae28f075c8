import { DEFAULT_LIMITS, type Limits, limitName } from "../limits.ts";
import { addressBlocksOf } from "./conditions.ts";
import { addressOf, portOf } from "./listeners.ts";
import type { Overrides } from "./resource-root.ts";
import { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { Configuration } from "./types.ts";

export const MOST_WORKERS = 256;

type Operation = Pick<Configuration, "limits" | "admin" | "stateDirectory" | "workers" | "trustedProxies" | "shutdown">;

const DEFAULT_DEADLINE = 30_000;

/** The settings of the process as a whole. */
export function operationIn(block: Block, base: string, overrides: Overrides): Operation {
  const port = block.value("admin-port", portOf);
  const address = block.value(
    "admin-address",
    (setting) => addressOf(setting) ?? (setting.text() ? "0.0.0.0" : undefined),
  );
  const stateDirectory = block.value("state-directory", (setting) => setting.path(base));
  return {
    limits: limitsIn(block),
    admin: { port: overrides.adminPort ?? port, address: overrides.adminAddress ?? address },
    stateDirectory: overrides.state ?? stateDirectory,
    workers: block.value("workers", (setting) => setting.integer(1, MOST_WORKERS)),
    trustedProxies: block.each("trusted-proxy", addressBlocksOf),
    shutdown: {
      delay: block.value("shutdown-delay", (setting) => setting.period()) ?? 0,
      deadline: block.value("shutdown-wait-max", (setting) => setting.period()) ?? DEFAULT_DEADLINE,
    },
  };
}

function limitsIn(level: Block): Limits {
  const block = new Block(level.all("limits").flatMap((setting) => Block.of(setting).settings));
  const limits = { ...DEFAULT_LIMITS };
  for (const key of Object.keys(limits) as (keyof Limits)[]) {
    limits[key] = block.value(limitName(key), limitOf) ?? limits[key];
  }
  block.finish("limits");
  return limits;
}

/** The last word of a limit's name gives its unit. */
function limitOf(setting: Setting): number {
  if (/-(size|memory|body)$/.test(setting.name)) return setting.size();
  if (/-time(out)?$/.test(setting.name)) return setting.period() || setting.refuse("longer than 0");
  return setting.integer(1);
}
