import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { MANIFEST } from "../assembly/manifest.ts";
import { loadConfiguration } from "../config/load.ts";
import { MOST_WORKERS } from "../config/operation.ts";
import type { Configuration } from "../config/types.ts";
import { CopalError, formatProblem } from "../problem.ts";
import { type OptionSpecs, type OptionValues, UsageError } from "./command.ts";

const DEFAULT_STATE = "state";
const HIGHEST_PORT = 65_535;

/** The options that say what is served. `serve` and the commands that load as it does share them. */
export const SITE_OPTIONS = {
  conf: { type: "text", value: "FILE", help: "The host mapping file", environment: true },
  root: {
    type: "text",
    value: "DIR",
    help: "The resource root, or one assembly (default: resource-root)",
    environment: true,
  },
  state: {
    type: "text",
    value: "DIR",
    help: `Where sessions, users and history go (default: ${DEFAULT_STATE})`,
    environment: true,
  },
  port: { type: "integer", value: "N", help: "Listen here, in place of the file's listeners", environment: true },
  address: { type: "text", value: "ADDRESS", help: "Listen on this address alone", environment: true },
  hosted: { type: "flag", help: "Serve each account below /ACCOUNT", environment: true },
  "direct-search": { type: "flag", help: "Serve /ACCOUNT/ASSEMBLY/apps/NAME without a mapping", environment: true },
  "assembly-mappings": { type: "flag", help: "Read each assembly's own web-apps.xml too", environment: true },
  "admin-port": { type: "integer", value: "N", help: "Serve health, metrics and the console here", environment: true },
  "admin-address": {
    type: "text",
    value: "ADDRESS",
    help: "The admin port's address (default: 127.0.0.1)",
    environment: true,
  },
  "cluster-id": {
    type: "text",
    value: "ID",
    help: "The <cluster> of the file to use (default: the first)",
    environment: true,
  },
  "server-id": { type: "text", value: "ID", help: "The <server> of the file to be", environment: true },
} as const satisfies OptionSpecs;

export type SiteOptions = Partial<OptionValues<typeof SITE_OPTIONS>>;

/** Flags and variables beat the file. Faults in the file are among the result's problems. */
export function readConfiguration(options: SiteOptions & { readonly workers?: number }): Configuration {
  const { workers } = options;
  if (workers !== undefined && (workers < 1 || workers > MOST_WORKERS))
    throw new UsageError(`The option --workers needs a number from 1 to ${MOST_WORKERS}`);
  for (const name of ["port", "admin-port"] as const) {
    if ((options[name] ?? 0) > HIGHEST_PORT)
      throw new UsageError(`The option --${name} needs a port up to ${HIGHEST_PORT}`);
  }
  const { conf, root, state, port, address, hosted } = options;
  const configuration = loadConfiguration({
    file: conf,
    clusterId: options["cluster-id"],
    serverId: options["server-id"],
    overrides: {
      root,
      state,
      port,
      address,
      hosted,
      directSearch: options["direct-search"],
      assemblyMappings: options["assembly-mappings"],
      adminPort: options["admin-port"],
      adminAddress: options["admin-address"],
    },
  });
  // Inside an assembly it is a dot folder, so that it is no part of the assembly.
  const defaultState = existsSync(MANIFEST) ? `.${DEFAULT_STATE}` : DEFAULT_STATE;
  return {
    ...configuration,
    workers: workers ?? configuration.workers,
    stateDirectory: configuration.stateDirectory ?? resolve(defaultState),
  };
}

/** For a command that writes: the part of the file that is missing may be the one that says where. */
export function requireWhole(configuration: Configuration): Configuration {
  if (configuration.isPartial) throw new CopalError(configuration.problems.map(formatProblem).join("\n"));
  return configuration;
}
