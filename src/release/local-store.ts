import { Database, SQLiteError } from "bun:sqlite";
import { join, resolve } from "node:path";
import * as v from "valibot";
import type { Configuration } from "../config/types.ts";
import { CopalError, messageOf } from "../problem.ts";
import { MIRROR_FOLDER, readJournal, WORK_FOLDER } from "../routing/journal.ts";
import { statOf } from "../volume/stamp.ts";
import { applyChanges, finishChanges } from "./apply.ts";
import { makeFolder } from "./durable.ts";
import { HISTORY_ENTRY, History } from "./history.ts";
import type { HistoryEntry } from "./releases.ts";
import type { ReleaseStore, StoreLock } from "./store.ts";
import { onlyRootOf } from "./view.ts";

const LOCK_POLL = 25;

/** Releases on one machine: the resource root itself, and the history in the state directory. */
export class LocalStore implements ReleaseStore {
  readonly #history: History;

  constructor(
    readonly directory: string,
    stateDirectory: string,
  ) {
    this.#history = new History(stateDirectory);
  }

  /** Throws unless the configuration has exactly one resource root. */
  static of(configuration: Configuration): LocalStore {
    return new LocalStore(onlyRootOf(configuration), configuration.stateDirectory ?? resolve("state"));
  }

  async lock(): Promise<StoreLock> {
    const lock = await lockRoot(this.directory);
    const record = (note: unknown): void => this.#history.add(...entriesIn(note));
    try {
      await finishChanges(this.directory, record);
    } catch (error) {
      lock[Symbol.dispose]();
      throw error;
    }
    return {
      commit: async (change) => {
        if (statOf(join(this.directory, MIRROR_FOLDER))) {
          const advice = `Use --cluster-url or --server, or take it out of the cluster by deleting ${MIRROR_FOLDER} in it`;
          throw new CopalError(`This root is a cluster's mirror. ${advice}`, { file: this.directory });
        }
        this.#history.add();
        await applyChanges(this.directory, change, change.entry, record);
      },
      [Symbol.asyncDispose]: async () => lock[Symbol.dispose](),
    };
  }

  async refresh(): Promise<void> {}

  /** A change that took effect just before a crash is still only in the journal. */
  async history(): Promise<HistoryEntry[]> {
    const pending = entriesIn(readJournal(this.directory)?.note);
    const recorded = this.#history.read();
    return [...pending.filter(({ id }) => !recorded.some((entry) => entry.id === id)), ...recorded];
  }

  async [Symbol.asyncDispose](): Promise<void> {}
}

function entriesIn(note: unknown): HistoryEntry[] {
  return v.is(HISTORY_ENTRY, note) ? [note] : [];
}

/**
 * Waits to be a root's only writer. SQLite lends the lock: it is the kernel's, so it dies with its holder,
 * and it holds between the parts of one process too.
 */
export async function lockRoot(root: string): Promise<Disposable> {
  let file: Database | undefined;
  try {
    await makeFolder(join(root, WORK_FOLDER));
    file = new Database(join(root, WORK_FOLDER, "lock"), { create: true });
    while (!tryToLock(file)) await Bun.sleep(LOCK_POLL * (1 + Math.random()));
    return file;
  } catch (error) {
    file?.close();
    throw new CopalError(`Cannot write to the resource root: ${messageOf(error)}`, { file: root });
  }
}

function tryToLock(file: Database): boolean {
  try {
    // A journal file would change the folder's stamp, and have every server reload.
    file.run("PRAGMA busy_timeout = 0; PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE");
    return true;
  } catch (error) {
    if (error instanceof SQLiteError && error.code === "SQLITE_BUSY") return false;
    throw error;
  }
}
