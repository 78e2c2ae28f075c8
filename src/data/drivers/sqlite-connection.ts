import { dirname } from "node:path";
import { limitName } from "../../limits.ts";
import { memoryOf } from "../../process-memory.ts";
import { selfCommand } from "../../self.ts";
import type { DatabaseLimits, SqlResult } from "../database.ts";
import type { Statement } from "../statement.ts";
import type { Connection } from "./connection.ts";
import type { SqliteAnswer, SqliteOrder } from "./sqlite-process.ts";

const MEMORY_CHECK_INTERVAL = 25;
/** What the process needs with no statement running. */
const PROCESS_MEMORY = 32 * 1024 * 1024;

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
    // Bun's SQLite keeps no count of its memory, so `hard_heap_limit` would do nothing.
    const watch = setInterval(() => this.#checkMemory(), MEMORY_CHECK_INTERVAL);
    return new Promise<SqlResult>((resolve, reject) => {
      this.#settle = (answer) => ("error" in answer ? reject(new Error(answer.error)) : resolve(answer));
      this.#child.send({ path: this.path, limits: this.limits, statement } satisfies SqliteOrder);
    }).finally(() => clearInterval(watch));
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

  #checkMemory(): void {
    const { scriptMemory } = this.limits;
    if ((memoryOf(this.#child.pid) ?? 0) <= PROCESS_MEMORY + scriptMemory) return;
    this.isOpen = false;
    this.#child.kill("SIGKILL");
    this.#settle({ error: `a statement ran past the ${limitName("scriptMemory")} limit of ${scriptMemory} bytes` });
  }
}
