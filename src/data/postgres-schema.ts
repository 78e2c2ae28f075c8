import type { SQL } from "bun";
import { CopalError } from "../problem.ts";

/** Tables that change together. Step 1 is version 1; a released step is never edited, and a change is a new step. */
export interface Schema {
  readonly name: string;
  /** Each may hold several statements. */
  readonly steps: readonly string[];
}

/** The letters of "copal". One lock for all schemas, since they share the table of versions. */
const MIGRATION_LOCK = 0x636f70616c;

/** Brings a schema up to date in one transaction. Any number of processes may call this at once. */
export async function migrate(sql: SQL, { name, steps }: Schema): Promise<void> {
  if ((await versionOf(sql, name, steps.length)) === steps.length) return;
  await sql.begin(async (transaction) => {
    await transaction`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK}::bigint)`;
    await transaction`CREATE TABLE IF NOT EXISTS copal_schema (name text PRIMARY KEY, version integer NOT NULL)`;
    for (const step of steps.slice(await versionOf(transaction, name, steps.length))) await transaction.unsafe(step);
    await transaction`
      INSERT INTO copal_schema VALUES (${name}, ${steps.length})
      ON CONFLICT (name) DO UPDATE SET version = excluded.version`;
  });
}

async function versionOf(sql: SQL, name: string, newest: number): Promise<number> {
  const [table] = await sql<{ found: boolean }[]>`SELECT to_regclass('copal_schema') IS NOT NULL AS found`;
  if (!table?.found) return 0;
  const [row] = await sql<{ version: number }[]>`SELECT version FROM copal_schema WHERE name = ${name}`;
  const version = row?.version ?? 0;
  if (version <= newest) return version;
  throw new CopalError(
    `The database's "${name}" tables have version ${version}, and this copal knows up to ${newest}: upgrade copal`,
  );
}
