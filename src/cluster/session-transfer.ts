import type { WholeRow } from "../data/sessions/session-table.ts";
import { liveRowsIn, openSqliteTable } from "../data/sessions/sqlite-table.ts";
import { accountFile, accountsIn } from "../data/state-file.ts";
import type { Query } from "./database.ts";

const BATCH = 200;

/** Copies the live sessions of a state directory, but for those of which the cluster has as new a copy. Counts them. */
export async function importSessions(query: Query, stateDirectory: string): Promise<number> {
  let count = 0;
  for (const account of accountsIn(stateDirectory, "sessions")) {
    for (const { application, id, version, expiresAt, record } of liveRowsIn(
      accountFile(stateDirectory, "sessions", account),
    )) {
      const written = await query`
        INSERT INTO copal_sessions AS stored
        VALUES (${account}, ${application}, ${id}, ${version}, ${expiresAt}, ${record})
        ON CONFLICT (account, application, id) DO UPDATE
        SET version = excluded.version, expires_at = excluded.expires_at, record = excluded.record
        WHERE stored.version < excluded.version
        RETURNING 1`;
      count += written.length;
    }
  }
  return count;
}

export async function exportSessions(query: Query, stateDirectory: string): Promise<number> {
  const now = Date.now();
  let count = 0;
  const accounts = await query<{ account: string }>`
    SELECT DISTINCT account FROM copal_sessions WHERE expires_at > ${now}`;
  for (const { account } of accounts) {
    const table = await openSqliteTable(accountFile(stateDirectory, "sessions", account));
    try {
      for (let last: WholeRow | undefined, isFirst = true; last || isFirst; isFirst = false) {
        const rows: WholeRow[] = await query<WholeRow>`
          SELECT application, id, version, expires_at::float8 AS "expiresAt", record FROM copal_sessions
          WHERE account = ${account} AND (application, id) > (${last?.application ?? ""}, ${last?.id ?? ""})
            AND expires_at > ${now}
          ORDER BY application, id LIMIT ${BATCH}`;
        for (const { application, id, version, expiresAt, record } of rows)
          await table.write({ application, id }, version - 1, record, expiresAt, now);
        count += rows.length;
        last = rows.at(-1);
      }
    } finally {
      await table.close();
    }
  }
  return count;
}
