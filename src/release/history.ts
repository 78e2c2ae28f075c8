import { Database, SQLiteError } from "bun:sqlite";
import { existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import * as v from "valibot";
import { formatVersionOf } from "../data/state-file.ts";
import { CopalError, messageOf } from "../problem.ts";
import type { HistoryEntry } from "./releases.ts";

const FORMAT_VERSION = 1;
const LOCK_WAIT = 5000;

export const HISTORY_ENTRY: v.GenericSchema<HistoryEntry> = v.object({
  id: v.string(),
  time: v.string(),
  actor: v.string(),
  action: v.picklist(["deploy", "promote", "rollback", "undeploy", "prune", "edit"]),
  account: v.optional(v.string()),
  basename: v.optional(v.string()),
  build: v.optional(v.number()),
  previousBuild: v.optional(v.number()),
  sha256: v.optional(v.string()),
  summary: v.string(),
});

/** One machine's history of releases, in its state directory. */
export class History {
  readonly #path: string;

  constructor(stateDirectory: string) {
    this.#path = join(stateDirectory, "releases.sqlite");
  }

  /** Newest first. */
  read(): HistoryEntry[] {
    if (!existsSync(this.#path)) return [];
    return this.#using((file, isEmpty) => {
      const rows = isEmpty
        ? []
        : file.query<{ entry: string }, []>("SELECT entry FROM history ORDER BY rowid DESC").all();
      return rows.map(({ entry }) => v.parse(HISTORY_ENTRY, JSON.parse(entry)));
    });
  }

  /** An entry that is there already is left out. With no entries, this only proves that the file can be written. */
  add(...entries: readonly HistoryEntry[]): void {
    this.#using((file) => {
      const write = file.transaction(() => {
        file.run("CREATE TABLE IF NOT EXISTS history (id TEXT PRIMARY KEY, entry TEXT NOT NULL)");
        file.run(`PRAGMA user_version = ${FORMAT_VERSION}`);
        for (const entry of entries)
          file.run("INSERT OR IGNORE INTO history VALUES (?, ?)", [entry.id, JSON.stringify(entry)]);
      });
      write.immediate();
    });
  }

  #using<Result>(work: (file: Database, isEmpty: boolean) => Result): Result {
    try {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      using file = new Database(this.#path, { create: true });
      file.run(`PRAGMA busy_timeout = ${LOCK_WAIT}`);
      const version = formatVersionOf(file);
      if (version <= FORMAT_VERSION) return work(file, version === 0);
      throw new Error(`its format is version ${version}, and this copal knows up to ${FORMAT_VERSION}: upgrade copal`);
    } catch (error) {
      const advice = error instanceof SQLiteError || "syscall" in Object(error) ? ". Check --state" : "";
      throw new CopalError(`Cannot use the history of releases: ${messageOf(error)}${advice}`, { file: this.#path });
    }
  }
}
