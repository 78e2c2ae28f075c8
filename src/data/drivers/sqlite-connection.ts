import { dirname } from "node:path";
import { selfCommand } from "../../self.ts";
import type { DatabaseLimits, SqlResult } from "../database.ts";
import type { Statement } from "../statement.ts";
import type { Connection } from "./connection.ts";
import type { SqliteAnswer, SqliteOrder } from "./sqlite-process.ts";

/** Bun cannot interrupt SQLite, not even by ending its thread, so each connection is a process that can be killed. */
export class SqliteConnection implements Connection {
  readonly #child: Bun.Subprocess;
  #settle: (answer: SqliteAnswer) => void = () => {};
  isOpen = true;

  constructor(
    readonly path: string,
    readonly limits: DatabaseLimits,
  ) {
    this.#child = Bun.spawn([...selfCommand(), "sqlite"], {
      // A statement that never ends must not outlive an engine that was killed.
      env: { BUN_FEATURE_FLAG_NO_ORPHANS: "1", SQLITE_TMPDIR: dirname(path) },
      stdio: ["ignore", "ignore", "inherit"],
      serialization: "advanced",
      ipc: (answer: SqliteAnswer) => this.#settle(answer),
      onExit: () => {
        this.isOpen = false;
        this.#settle({ error: "its process ended" });
      },
    });
  }

  run(statement: Statement): Promise<SqlResult> {
    return new Promise((resolve, reject) => {
      this.#settle = (answer) => ("error" in answer ? reject(new Error(answer.error)) : resolve(answer));
      this.#child.send({ path: this.path, limits: this.limits, statement } satisfies SqliteOrder);
    });
  }

  async abort(): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.#child.exited;
  }

  async close(): Promise<void> {
    this.isOpen = false;
    this.#child.disconnect();
    await this.#child.exited;
  }
}
