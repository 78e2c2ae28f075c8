import { Database, SQLiteError } from "bun:sqlite";
import { rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { CopalError, messageOf } from "../problem.ts";
import { WORK_FOLDER } from "../routing/journal.ts";
import { MISSING, stampOf, statOf } from "../volume/stamp.ts";
import { makeFolder } from "./durable.ts";

const POLL = 25;

/**
 * Waits to be a root's only writer. SQLite lends the lock: it is the kernel's, so it dies with its holder,
 * and it holds between the parts of one process too. If `isIdle` at the end, what was made for the lock goes again.
 */
export async function lockRoot(root: string, isIdle = (): boolean => false): Promise<Disposable> {
  const path = join(root, WORK_FOLDER, "lock");
  const made: string[] = [];
  for (let folder = dirname(path); !statOf(folder); folder = dirname(folder)) made.push(folder);
  try {
    const file = await acquire(path);
    return {
      [Symbol.dispose]() {
        if (made.length > 0 && isIdle()) tidyUp(path, made);
        file.close();
      },
    };
  } catch (error) {
    throw new CopalError(`Cannot write to the resource root: ${messageOf(error)}`, { file: root });
  }
}

async function acquire(path: string): Promise<Database> {
  for (;;) {
    const stamp = stampOf(path);
    let file: Database | undefined;
    try {
      await makeFolder(dirname(path));
      file = new Database(path, { create: true });
      // A journal file would change the folder's stamp, and have every server reload.
      file.run("PRAGMA busy_timeout = 0; PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE");
      // The holder before may have removed the file, and a lock on that would keep no one out.
      if (stamp !== MISSING && stampOf(path) === stamp) return file;
      file.close();
    } catch (error) {
      file?.close();
      const wasRemoved =
        stampOf(path) !== stamp || (file === undefined && stamp === MISSING && hasLostFolder(error, path));
      if (!wasRemoved && !(error instanceof SQLiteError && error.code === "SQLITE_BUSY")) throw error;
      await Bun.sleep(POLL * (1 + Math.random()));
    }
  }
}

function hasLostFolder(error: unknown, path: string): boolean {
  return error instanceof SQLiteError && !statOf(dirname(path));
}

function tidyUp(path: string, folders: readonly string[]): void {
  try {
    rmSync(path);
    for (const folder of folders) rmdirSync(folder);
  } catch {
    // Another writer has put something there since.
  }
}
