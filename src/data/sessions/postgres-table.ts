import { SQL } from "bun";
import { migrate, type Schema } from "../postgres-schema.ts";
import type { SessionRow, SessionTable } from "./session-table.ts";

export const SESSIONS_SCHEMA: Schema = {
  name: "sessions",
  steps: [
    `CREATE TABLE copal_sessions (
      account text NOT NULL, application text NOT NULL, id text NOT NULL, version integer NOT NULL,
      expires_at bigint NOT NULL, record text NOT NULL, PRIMARY KEY (account, application, id)
    ) WITH (fillfactor = 70)`,
  ],
};

/** Every engine of every node has this many, at most. */
const CONNECTIONS = 2;
const IDLE_SECONDS = 20;

/** One account's rows of the cluster's table. */
export async function openPostgresTable(url: string, account: string): Promise<SessionTable> {
  const sql = new SQL(url, { max: CONNECTIONS, connectionTimeout: 2, idleTimeout: IDLE_SECONDS });
  const close = (): Promise<void> => sql.close({ timeout: 0 });
  try {
    await migrate(sql, SESSIONS_SCHEMA);
  } catch (error) {
    await close();
    throw error;
  }
  return {
    async read({ application, id }, knownVersion, now) {
      const [row] = await sql<SessionRow[]>`
        SELECT version, expires_at::float8 AS "expiresAt", CASE WHEN version > ${knownVersion} THEN record END AS record
        FROM copal_sessions
        WHERE account = ${account} AND application = ${application} AND id = ${id} AND expires_at > ${now}`;
      return row;
    },
    async write({ application, id }, baseVersion, record, expiresAt, now) {
      const [row] = await sql<{ version: number }[]>`
        INSERT INTO copal_sessions AS stored
        VALUES (${account}, ${application}, ${id}, ${baseVersion + 1}, ${expiresAt}, ${record})
        ON CONFLICT (account, application, id) DO UPDATE
        SET version = greatest(stored.version + 1, excluded.version), expires_at = excluded.expires_at,
          record = excluded.record
        WHERE stored.version <= ${baseVersion} OR stored.expires_at <= ${now}
        RETURNING version`;
      return row?.version;
    },
    async touch({ application, id }, expiresAt, now) {
      await sql`
        UPDATE copal_sessions SET expires_at = ${expiresAt}
        WHERE account = ${account} AND application = ${application} AND id = ${id}
          AND expires_at > ${now} AND expires_at < ${expiresAt}`;
    },
    async remove({ application, id }) {
      await sql`DELETE FROM copal_sessions WHERE account = ${account} AND application = ${application} AND id = ${id}`;
    },
    async sweep(most, now) {
      // Matching the expiry too spares a session that was used while this ran.
      await sql`
        DELETE FROM copal_sessions WHERE account = ${account} AND (application, id, expires_at) IN (
          SELECT application, id, expires_at FROM (
            SELECT application, id, expires_at,
              row_number() OVER (PARTITION BY application ORDER BY expires_at DESC) AS place
            FROM copal_sessions WHERE account = ${account}) AS ranked
          WHERE expires_at <= ${now} OR place > ${most})`;
    },
    close,
  };
}
