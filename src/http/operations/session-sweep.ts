import type { Configuration } from "../../config/types.ts";
import type { Snapshot } from "../../routing/snapshot.ts";

const LONGEST_PAUSE = 10 * 60_000;

/** An engine sweeps only while it runs, and an idle one stops before its sessions expire. This removes those. */
export function sweepSessionsFor(
  server: { readonly isReady: boolean; readonly snapshot: Snapshot },
  cluster: { sweepSessions(): Promise<void> } | undefined,
): void {
  const sweep = async (): Promise<void> => {
    if (!server.isReady) return;
    // A store that cannot be used is reported by whoever needs it for a visitor.
    await (cluster?.sweepSessions() ?? sweepFiles(server.snapshot.configuration)).catch(() => {});
    sweepSessionsFor(server, cluster);
  };
  setTimeout(sweep, Math.min(server.snapshot.configuration.limits.sessionTimeout, LONGEST_PAUSE)).unref();
}

async function sweepFiles({ stateDirectory, limits }: Configuration): Promise<void> {
  if (stateDirectory === undefined) return;
  const { accountFile, accountsIn } = await import("../../data/state-file.ts");
  for (const account of accountsIn(stateDirectory, "sessions")) {
    const { openSqliteTable } = await import("../../data/sessions/sqlite-table.ts");
    const table = await openSqliteTable(accountFile(stateDirectory, "sessions", account)).catch(() => undefined);
    await table?.sweep(limits.sessions, Date.now()).catch(() => {});
    await table?.close();
    // SQLite answers at once, so without this no request would get a turn.
    await new Promise(setImmediate);
  }
}
