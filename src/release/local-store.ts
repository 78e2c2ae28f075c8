import { join, resolve } from "node:path";
import * as v from "valibot";
import { MANIFEST } from "../assembly/manifest.ts";
import type { Configuration } from "../config/types.ts";
import { CopalError } from "../problem.ts";
import { MIRROR_FOLDER, readJournal } from "../routing/journal.ts";
import { statOf } from "../volume/stamp.ts";
import { applyChanges, finishChanges } from "./apply.ts";
import { HISTORY_ENTRY, History } from "./history.ts";
import { lockRoot } from "./lock.ts";
import type { HistoryEntry } from "./releases.ts";
import type { ReleaseStore, StoreLock } from "./store.ts";
import { onlyRootOf } from "./view.ts";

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
    const holds = (name: string): boolean => statOf(join(this.directory, name)) !== undefined;
    if (statOf(this.directory)?.isFile() || (holds(MANIFEST) && !holds("homes"))) {
      throw new CopalError("This is one assembly, not a resource root: name another --root", { file: this.directory });
    }
    let isIdle = true;
    const lock = await lockRoot(this.directory, () => isIdle);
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
        isIdle = false;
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
