import { Database } from "bun:sqlite";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { CopalError, messageOf } from "../../problem.ts";
import { formatVersionOf } from "../state-file.ts";
import type { SessionRow, SessionTable, WholeRow } from "./session-table.ts";

const FORMAT_VERSION = 1;
const LOCK_WAIT = 2000;
const KEY = "application = $application AND id = $id";

/** Sessions in one file, which several processes may share. */
export async function openSqliteTable(path: string): Promise<SessionTable> {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const file = new Database(path, { create: true, strict: true });
  try {
    await prepareFile(file);
  } catch (error) {
    file.close();
    throw error;
  }
  type Bindings = Record<string, string | number>;
  const read = file.query<SessionRow, Bindings>(`
    SELECT version, expires_at AS expiresAt, CASE WHEN version > $knownVersion THEN record END AS record
    FROM sessions WHERE ${KEY} AND expires_at > $now`);
  const write = file.query<{ version: number }, Bindings>(`
    INSERT INTO sessions VALUES ($application, $id, $baseVersion + 1, $expiresAt, $record)
    ON CONFLICT DO UPDATE
    SET version = max(version + 1, excluded.version), expires_at = excluded.expires_at, record = excluded.record
    WHERE version <= $baseVersion OR expires_at <= $now
    RETURNING version`);
  const touch = file.query(`
    UPDATE sessions SET expires_at = $expiresAt WHERE ${KEY} AND expires_at > $now AND expires_at < $expiresAt`);
  const remove = file.query(`DELETE FROM sessions WHERE ${KEY}`);
  const sweep = file.query(`
    DELETE FROM sessions WHERE rowid IN (
      SELECT row FROM (
        SELECT rowid AS row, expires_at, row_number() OVER (PARTITION BY application ORDER BY expires_at DESC) AS place
        FROM sessions)
      WHERE expires_at <= $now OR place > $most)`);
  return {
    read: async (key, knownVersion, now) => read.get({ ...key, knownVersion, now }) ?? undefined,
    // `all` runs to the end, and so reports a commit that fails.
    write: async (key, baseVersion, record, expiresAt, now) =>
      write.all({ ...key, baseVersion, record, expiresAt, now })[0]?.version,
    touch: async (key, expiresAt, now) => void touch.run({ ...key, expiresAt, now }),
    remove: async (key) => void remove.run({ ...key }),
    sweep: async (most, now) => void sweep.run({ most, now }),
    close: async () => file.close(),
  };
}

/** The sessions of a file that have not expired, one at a time. */
export function* liveRowsIn(path: string): Generator<WholeRow> {
  try {
    using file = new Database(path, { readonly: true });
    if (formatOf(file) === 0) return;
    const live = "SELECT application, id, version, expires_at AS expiresAt, record FROM sessions WHERE expires_at > ?";
    yield* file.query<WholeRow, [number]>(live).iterate(Date.now());
  } catch (error) {
    throw new CopalError(`Cannot read the sessions: ${messageOf(error)}`, { file: path });
  }
}

function formatOf(file: Database): number {
  file.run(`PRAGMA busy_timeout = ${LOCK_WAIT}`);
  const version = formatVersionOf(file);
  if (version <= FORMAT_VERSION) return version;
  throw new CopalError(`its format is version ${version}, and this copal knows up to ${FORMAT_VERSION}`);
}

async function prepareFile(file: Database): Promise<void> {
  const version = formatOf(file);
  await switchToWal(file);
  // A power cut may then lose the last writes, but cannot damage the file; a killed process loses nothing.
  file.run("PRAGMA synchronous = NORMAL");
  if (version === FORMAT_VERSION) return;
  const create = `
    CREATE TABLE IF NOT EXISTS sessions (
      application TEXT NOT NULL, id TEXT NOT NULL, version INTEGER NOT NULL, expires_at INTEGER NOT NULL,
      record TEXT NOT NULL, PRIMARY KEY (application, id));
    PRAGMA user_version = ${FORMAT_VERSION}`;
  file.transaction(() => file.run(create)).immediate();
}

/** SQLite does not wait for this one lock, which two processes that create the file together both want. */
async function switchToWal(file: Database): Promise<void> {
  for (const deadline = performance.now() + LOCK_WAIT; ; await Bun.sleep(10)) {
    try {
      file.run("PRAGMA journal_mode = WAL");
      return;
    } catch (error) {
      if ((error as { code?: string }).code !== "SQLITE_BUSY" || performance.now() > deadline) throw error;
    }
  }
}
