import type { Log, LogLevel } from "../log.ts";
import { formatLocation, formatProblem, messageOf, type Problem } from "../problem.ts";
import type { SnapshotLoader } from "./loader.ts";
import type { Snapshot } from "./snapshot.ts";

const SHORTEST_PAUSE = 200;
const LONGEST_PAUSE = 800;
/** Polling takes at most about this share of the time, however many files there are. */
const POLLING_SHARE = 1 / 100;
/** How long a deleted file has to come back before its absence counts. */
const DELETION_GRACE = 1000;
const LEVELS: Readonly<Record<Problem["severity"], LogLevel>> = { error: "ERROR", warning: "WARNING", info: "INFO" };

/**
 * Keeps the current snapshot in step with the disk. It compares stamps rather than listen for events,
 * which are lost on network mounts and when a link is swapped.
 */
export class Reloader {
  readonly counts = { succeeded: 0, failed: 0 };
  #current: Snapshot;
  #logged = new Set<string>();
  #running: Promise<void> = Promise.resolve();
  #queued: Promise<void> | undefined;
  #deletedAt: number | undefined;
  /** How long the last look at the disk took, without any reload that followed. */
  #pollTime = 0;
  #timer: Timer | undefined;
  #isStopped = false;

  /** `onSwap` hears of each later snapshot, as soon as it is current. */
  constructor(
    first: Snapshot,
    private readonly loader: SnapshotLoader,
    private readonly log: Log,
    private readonly onSwap: (snapshot: Snapshot) => void | Promise<void>,
  ) {
    this.#current = first;
    this.#logProblems();
    this.#schedule(SHORTEST_PAUSE);
  }

  get current(): Snapshot {
    return this.#current;
  }

  /** Resolves once a load that began after this call has been swapped in. */
  reload(): Promise<void> {
    this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      this.#running = this.#swap();
      return this.#running;
    });
    return this.#queued;
  }

  /** Reloads if anything has changed, without waiting for the next poll. */
  async refresh(): Promise<void> {
    await this.#running;
    const started = performance.now();
    const snapshot = this.#current;
    const change = await snapshot.sources.change();
    this.#pollTime = performance.now() - started;
    if (snapshot !== this.#current) return await this.refresh();
    if (change === "deleted") this.#deletedAt ??= performance.now();
    const isInGrace = change === "deleted" && performance.now() - (this.#deletedAt ?? 0) < DELETION_GRACE;
    if (isInGrace) return;
    this.#deletedAt = undefined;
    if (change !== "none") await this.reload();
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    await (this.#queued ?? this.#running);
    this.#current.release();
  }

  #schedule(pause: number): void {
    this.#timer = setTimeout(async () => {
      await this.refresh();
      const affordable = this.#deletedAt === undefined ? this.#pollTime / POLLING_SHARE : 0;
      if (!this.#isStopped) this.#schedule(Math.min(Math.max(affordable, SHORTEST_PAUSE), LONGEST_PAUSE));
    }, pause);
  }

  async #swap(): Promise<void> {
    if (this.#isStopped) return;
    const previous = this.#current;
    const started = performance.now();
    try {
      this.#current = await this.loader.load(previous);
      await this.onSwap(this.#current);
      this.counts.succeeded++;
      this.#logProblems();
      this.log("INFO", `Reloaded in ${Math.round(performance.now() - started)} ms`);
    } catch (error) {
      this.counts.failed++;
      this.log("ERROR", `Cannot reload: ${error instanceof Error ? error.stack : messageOf(error)}`);
    }
    if (this.#current !== previous) previous.release();
  }

  /** A problem is logged when it appears, and not again while it lasts. */
  #logProblems(): void {
    const { problems } = this.#current;
    for (const problem of problems.filter((it) => !this.#logged.has(formatProblem(it)))) {
      this.log(LEVELS[problem.severity], `${formatLocation(problem)}: ${problem.message}`);
    }
    this.#logged = new Set(problems.map(formatProblem));
  }
}
