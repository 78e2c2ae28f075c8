import type { Configuration } from "../config/types.ts";
import { Problems } from "../problem.ts";
import { Snapshot, type SnapshotOptions } from "./snapshot.ts";
import { Sources } from "./sources.ts";

export interface LoaderOptions extends SnapshotOptions {
  readConfiguration(): Configuration;
  /** Hears of the configuration that will be used before any assembly is read, since monitors may need it. */
  onConfiguration?(configuration: Configuration): void;
}

/** Loads snapshots, each sharing with the one before it whatever has not changed. */
export class SnapshotLoader {
  #watched: readonly string[] = [];

  constructor(private readonly options: LoaderOptions) {}

  /** A load that a deploy cut across may hold parts of two releases, so it is done again. */
  async load(previous?: Snapshot): Promise<Snapshot> {
    for (;;) {
      const snapshot = await this.#loadOnce(previous);
      if (!snapshot.sources.isTorn) return snapshot;
      snapshot.release();
    }
  }

  #loadOnce(previous: Snapshot | undefined): Promise<Snapshot> {
    const sources = new Sources(new Problems(), previous?.sources);
    // Stamped ahead of reading, so that an edit in between is not missed.
    for (const path of this.#watched) sources.watch(path);
    const read = this.options.readConfiguration();
    this.#watched = read.watched;
    for (const path of read.watched) sources.watch(path);
    for (const problem of read.problems) sources.problems.add(problem);

    const kept = previous && isWorse(read, previous.configuration) ? previous.configuration : undefined;
    if (kept)
      sources.problems.info({ file: kept.files[0] ?? "configuration" }, "The last good configuration stays in use");
    this.options.onConfiguration?.(kept ?? read);
    return Snapshot.load(kept ?? read, sources, this.options, previous?.workingMappings ?? new Map());
  }
}

/** An error that the running configuration has too is no reason to refuse an edit. */
function isWorse(next: Configuration, current: Configuration): boolean {
  const known = new Set(current.problems.map(({ message }) => message));
  return next.isPartial || next.problems.some(({ severity, message }) => severity === "error" && !known.has(message));
}
