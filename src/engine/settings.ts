import type { DatabaseGrant, OutboundGrant } from "../config/types.ts";
import type { Limits } from "../limits.ts";
import type { Log } from "../log.ts";

/** What the front knows about running tenant code, for all accounts. */
export interface EngineSettings {
  readonly limits: Limits;
  /** Whether an error page shows the detail of a failure. */
  readonly dev: boolean;
  readonly stateDirectory: string | undefined;
  readonly clusterUrl: string | undefined;
  readonly databases: readonly DatabaseGrant[];
  readonly outbound: readonly OutboundGrant[];
  readonly log: Log;
}

/** What one engine is told: nothing that belongs to another account. */
export interface AccountSettings extends Omit<EngineSettings, "outbound" | "log"> {
  readonly account: string;
  readonly outboundHosts: readonly string[];
}

export function settingsFor(account: string, settings: EngineSettings): AccountSettings {
  const { limits, dev, stateDirectory, clusterUrl } = settings;
  const isGranted = ({ accounts }: DatabaseGrant | OutboundGrant): boolean =>
    accounts.includes(account) || accounts.includes("*");
  return {
    account,
    limits,
    dev,
    stateDirectory,
    clusterUrl,
    databases: settings.databases.filter(isGranted).map((grant) => ({ ...grant, accounts: [account] })),
    outboundHosts: settings.outbound.filter(isGranted).flatMap((grant) => grant.hosts),
  };
}

/** A grant that only moved to another line of the file is the same grant. */
export function areSameSettings(left: AccountSettings, right: AccountSettings): boolean {
  const meaningOf = (settings: AccountSettings): unknown => ({
    ...settings,
    databases: settings.databases.map(({ at: _, ...grant }) => grant),
  });
  return Bun.deepEquals(meaningOf(left), meaningOf(right));
}
