import { CopalError } from "../problem.ts";
import { MIRROR_FOLDER, WORK_FOLDER } from "../routing/journal.ts";
import { isSafeName } from "../volume/volume.ts";
import { type Content, eachAtOnce, type Source, upload } from "./contents.ts";
import type { Query } from "./database.ts";

const LOCK_WAIT = 10 * 60_000;
const LOCK_PAUSE = 50;

export interface Head {
  readonly cluster: string;
  /** Counts the changes to the files. It is 0 before the first. */
  readonly release: number;
  readonly filesMark: string;
  readonly usersMark: string;
}

/** A file of the cluster's resource root. A name that ends in a slash is a folder. */
export interface StoredFile extends Content {
  readonly name: string;
}

export interface NewFile {
  readonly name: string;
  readonly source: Source;
  /** The hash that the source had when it was checked. */
  readonly sha256?: string;
}

export async function readHead(query: Query): Promise<Head> {
  const [head] = await query<Head>`
    SELECT cluster::text, release, files_mark::text AS "filesMark", users_mark::text AS "usersMark" FROM copal_head`;
  if (head) return head;
  throw new CopalError("The table copal_head of the cluster's database is empty: restore the database from a backup");
}

export async function listFiles(query: Query): Promise<StoredFile[]> {
  const files = await query<StoredFile>`SELECT name, hash, size::float8 FROM copal_files ORDER BY name COLLATE "C"`;
  for (const { name } of files) assertStorable(name);
  return [...files];
}

/** Waits until no other process on any machine is changing the files. The lock ends with the transaction. */
export async function lockFiles(query: Query): Promise<void> {
  // A statement that waited for the lock could not be told from a database that has stopped answering.
  const take = (): Promise<{ isTaken: boolean }[]> =>
    query`SELECT pg_try_advisory_xact_lock('copal_files'::regclass::oid::bigint) AS "isTaken"`;
  for (const deadline = performance.now() + LOCK_WAIT; !(await take())[0]?.isTaken; await Bun.sleep(LOCK_PAUSE)) {
    if (performance.now() > deadline)
      throw new CopalError(`Another change has held the cluster's lock for ${LOCK_WAIT / 60_000} minutes`);
  }
}

/** Writes and removes files as one new release, and gives its number. The caller holds the lock. */
export async function storeRelease(
  query: Query,
  written: readonly NewFile[],
  removed: Iterable<string>,
): Promise<number> {
  const dropped = new Set<string>();
  await eachAtOnce([...removed, ...written.map(({ name }) => name)], async (name) => {
    const rows = await query<Content>`DELETE FROM copal_files WHERE name = ${name} RETURNING hash`;
    for (const { hash } of rows) dropped.add(hash);
  });
  await eachAtOnce(written, async ({ name, source, sha256 }) => {
    assertStorable(name);
    const { hash, size } = await upload(query, source, sha256);
    await query`INSERT INTO copal_files VALUES (${name}, ${hash}, ${size})`;
  });
  // A node that is copying one of these reads from an earlier moment, in which it is still there.
  await eachAtOnce(
    dropped,
    (hash) => query`
      DELETE FROM copal_chunks WHERE hash = ${hash} AND NOT EXISTS (SELECT FROM copal_files WHERE hash = ${hash})`,
  );
  await query`UPDATE copal_head SET release = release + 1, files_mark = gen_random_uuid()`;
  return (await readHead(query)).release;
}

function assertStorable(name: string): void {
  if (isSafeName(name.replace(/\/$/, "")) && ![MIRROR_FOLDER, WORK_FOLDER].includes(name.split("/")[0] ?? "")) return;
  throw new CopalError(`${JSON.stringify(name)} cannot be the name of a file in a cluster's resource root`);
}
