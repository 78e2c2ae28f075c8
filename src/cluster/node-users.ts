import { join } from "node:path";
import { SqliteUserStore } from "../admin/users/sqlite-store.ts";
import type { StoredUser } from "../admin/users/store.ts";
import type { Log } from "../log.ts";
import { describeError } from "../problem.ts";
import { type ClusterDatabase, DatabaseFailure } from "./database.ts";
import { type Head, readHead } from "./repository.ts";
import { Turns } from "./turns.ts";
import { ClusterUserStore } from "./user-store.ts";

const PROBE_PAUSE = 250;

/** The cluster's users as a node sees them: from the database, or from a copy while that is out of reach. */
export class NodeUserStore extends ClusterUserStore {
  /** Spares each request the wait for a database that is known not to answer. */
  isDatabaseDown = false;
  readonly #copy: SqliteUserStore;
  #copiedMark = "";
  /** A worker has no polls to tell it that the database is back. */
  readonly #probes = new Turns(async () => {
    this.isDatabaseDown = !(await readHead(this.database.query).catch(() => undefined));
    if (this.isDatabaseDown) await Bun.sleep(PROBE_PAUSE);
  });

  constructor(
    database: ClusterDatabase,
    stateDirectory: string,
    private readonly log: Log,
  ) {
    super(database);
    // Apart from the users that this machine may have had before it joined.
    this.#copy = new SqliteUserStore(join(stateDirectory, "cluster"));
  }

  override get(name: string): Promise<StoredUser | undefined> {
    return this.#orFromCopy(
      () => super.get(name),
      () => this.#copy.get(name),
    );
  }

  override all(): Promise<StoredUser[]> {
    return this.#orFromCopy(
      () => super.all(),
      () => this.#copy.all(),
    );
  }

  override close(): Promise<void> {
    return this.#copy.close();
  }

  async updateCopy({ usersMark }: Head): Promise<void> {
    if (usersMark === this.#copiedMark) return;
    try {
      await this.#copy.replaceAll(await super.all());
    } catch (error) {
      if (error instanceof DatabaseFailure) throw error;
      this.log("WARNING", `${describeError(error)}. While the database is down, sign-ins go by an older copy or fail`);
    }
    this.#copiedMark = usersMark;
  }

  async #orFromCopy<Result>(ask: () => Promise<Result>, askCopy: () => Promise<Result>): Promise<Result> {
    try {
      if (!this.isDatabaseDown) return await ask();
    } catch (error) {
      if (!(error instanceof DatabaseFailure)) throw error;
      this.isDatabaseDown = true;
    }
    void this.#probes.next();
    return await askCopy();
  }
}
