import { Database, SQLiteError } from "bun:sqlite";
import { closeSync, mkdirSync, openSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import * as v from "valibot";
import { formatVersionOf } from "../../data/state-file.ts";
import { CopalError, messageOf } from "../../problem.ts";
import { type StoredUser, StoredUserSchema, type UserChange, type UserStore } from "./store.ts";

const FORMAT_VERSION = 1;
const LOCK_WAIT = 5000;

type Row = { record: string };

/**
 * `users.sqlite` in the state directory, which the first write creates. It has a rollback journal and no write-ahead
 * log, so that it can be read from a read-only directory.
 */
export class SqliteUserStore implements UserStore {
  readonly #path: string;
  #open: { file: Database; inode: number } | undefined;

  constructor(stateDirectory: string) {
    this.#path = join(stateDirectory, "users.sqlite");
  }

  async get(name: string): Promise<StoredUser | undefined> {
    return this.#read((file) => userIn(file, name));
  }

  async all(): Promise<StoredUser[]> {
    return this.#read((file) => file.query<Row, []>("SELECT record FROM users ORDER BY name").all().map(parse)) ?? [];
  }

  async update(name: string, change: UserChange): Promise<void> {
    // A change that is refused, or that leaves no user, should not create the file.
    if (!this.#read(() => true) && !change(undefined)) return;
    this.#write((file) => {
      const changed = change(userIn(file, name));
      if (changed) put(file, changed);
      else file.run("DELETE FROM users WHERE name = ?", [name]);
    });
  }

  async replaceAll(users: readonly StoredUser[]): Promise<void> {
    if (users.length === 0 && !this.#read(() => true)) return;
    this.#write((file) => {
      file.run("DELETE FROM users");
      for (const user of users) put(file, user);
    });
  }

  async close(): Promise<void> {
    this.#forget();
  }

  #read<Result>(action: (file: Database) => Result): Result | undefined {
    return this.#explained("read", () => {
      const file = this.#file();
      return file && versionOf(file) > 0 ? action(file) : undefined;
    });
  }

  #write(action: (file: Database) => void): void {
    this.#explained("write", () => {
      mkdirSync(dirname(this.#path), { recursive: true, mode: 0o700 });
      // Closing any descriptor of a file drops the process's locks on it, but none is held between two calls.
      closeSync(openSync(this.#path, "a", 0o600));
      const file = this.#file();
      if (!file) throw new FormatError("the file was removed");
      const write = file.transaction(() => {
        if (versionOf(file) === 0) {
          file.run("CREATE TABLE users (name TEXT PRIMARY KEY, record TEXT NOT NULL)");
          file.run(`PRAGMA user_version = ${FORMAT_VERSION}`);
        }
        action(file);
      });
      write.immediate();
    });
  }

  /** Follows the path, so that a file restored from a backup takes effect without a restart. */
  #file(): Database | undefined {
    const inode = statSync(this.#path, { throwIfNoEntry: false })?.ino;
    if (this.#open?.inode !== inode) this.#forget();
    if (inode !== undefined && !this.#open) {
      this.#open = { file: new Database(this.#path, { readwrite: true }), inode };
      this.#open.file.run(`PRAGMA busy_timeout = ${LOCK_WAIT}; PRAGMA secure_delete = ON`);
    }
    return this.#open?.file;
  }

  #forget(): void {
    this.#open?.file.close();
    this.#open = undefined;
  }

  #explained<Result>(verb: string, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      const isOfFile = error instanceof SQLiteError || error instanceof FormatError || "syscall" in Object(error);
      if (!isOfFile) throw error;
      throw new CopalError(`Cannot ${verb} the users: ${messageOf(error)}`, { file: this.#path }, { cause: error });
    }
  }
}

class FormatError extends Error {}

function versionOf(file: Database): number {
  const version = formatVersionOf(file);
  if (version <= FORMAT_VERSION) return version;
  throw new FormatError(
    `the format is version ${version}, and this copal knows up to ${FORMAT_VERSION}: upgrade copal`,
  );
}

function userIn(file: Database, name: string): StoredUser | undefined {
  const row = file.query<Row, [string]>("SELECT record FROM users WHERE name = ?").get(name);
  return row ? parse(row) : undefined;
}

function put(file: Database, user: StoredUser): void {
  file.run("INSERT OR REPLACE INTO users VALUES (?, ?)", [user.name, JSON.stringify(user)]);
}

const RecordSchema = v.pipe(v.string(), v.parseJson(), StoredUserSchema);

function parse({ record }: Row): StoredUser {
  const result = v.safeParse(RecordSchema, record);
  if (result.success) return result.output;
  throw new FormatError("a record is damaged: restore the file from a backup");
}
