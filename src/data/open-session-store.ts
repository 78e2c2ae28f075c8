import type { SessionStore, SessionStoreOptions } from "./session-store.ts";
import { openPostgresTable } from "./sessions/postgres-table.ts";
import { openSqliteTable } from "./sessions/sqlite-table.ts";
import { TableStore } from "./sessions/table-store.ts";
import { accountFile } from "./state-file.ts";

/** Opens nothing before its first use. With neither a cluster nor a state directory there is no store. */
export function openSessionStore(options: SessionStoreOptions): SessionStore | undefined {
  const { account, stateDirectory, clusterUrl, log } = options;
  if (clusterUrl) return new TableStore("the cluster's database", () => openPostgresTable(clusterUrl, account), log);
  if (stateDirectory === undefined) return undefined;
  const path = accountFile(stateDirectory, "sessions", account);
  return new TableStore(path, () => openSqliteTable(path), log);
}
