import { type Problem, Problems } from "../problem.ts";
import { MISSING, stampOf, stampOfTree } from "../volume/stamp.ts";

/** About a millisecond's worth, so that polling a large root holds no request up. */
const LOOKS_BETWEEN_PAUSES = 200;

/** What one file was read into. Snapshots share it while the file stays the same. */
interface Reading<Value> {
  readonly stamp: string;
  readonly value: Value;
  readonly problems: readonly Problem[];
  readonly close: (() => void) | undefined;
  holders: number;
}

export interface Source<Value> {
  /** Tells apart two ways of reading one path. */
  readonly kind: string;
  readonly path: string;
  /** Further paths whose change calls for a new reading. */
  readonly also?: readonly string[];
  /** Throws if the file is of no use. */
  read(problems: Problems): Value | Promise<Value>;
  close?(value: Value): void;
}

/** The files behind one snapshot: what each was read into, and how to tell that one has changed. */
export class Sources {
  readonly #readings = new Map<string, Reading<unknown>>();
  readonly #loads = new Map<string, Promise<unknown>>();
  readonly #stamps = new Map<string, string>();
  readonly #treeStamps = new Map<string, string>();
  readonly #mustHoldStill = new Set<string>();
  #previous: Sources | undefined;

  constructor(
    readonly problems: Problems,
    previous?: Sources,
  ) {
    this.#previous = previous;
  }

  /** Call this before reading, so that a change during the read is seen afterwards. */
  watch(path: string, stamp = this.#stamps.get(path) ?? stampOf(path)): string {
    this.#stamps.set(path, stamp);
    return stamp;
  }

  /** As `watch`, for a path whose change during the load means that the files read may not belong together. */
  watchWhileLoading(path: string): void {
    this.watch(path);
    this.#mustHoldStill.add(path);
  }

  get isTorn(): boolean {
    return this.#mustHoldStill.values().some((path) => stampOf(path) !== this.#stamps.get(path));
  }

  watchTree(path: string): string {
    const stamp = this.#treeStamps.get(path) ?? stampOfTree(path);
    this.#treeStamps.set(path, stamp);
    return stamp;
  }

  /** Reads a file, unless the previous snapshot holds it unchanged. If it has gone wrong, the last good value stays. */
  load<Value>(source: Source<Value>): Promise<Value | undefined> {
    const key = `${source.kind}\0${source.path}`;
    const load = this.#loads.get(key) ?? this.#read(key, source);
    this.#loads.set(key, load);
    return load as Promise<Value | undefined>;
  }

  async #read<Value>(key: string, source: Source<Value>): Promise<Value | undefined> {
    const stamps = [source.path, ...(source.also ?? [])].map((path) => this.watch(path));
    if (stamps[0] === MISSING) return undefined;
    const stamp = stamps.join();
    const earlier = (this.#previous ? this.#previous.#readings.get(key) : undefined) as Reading<Value> | undefined;
    const reading = earlier?.stamp === stamp ? earlier : await this.#reread(source, stamp, earlier);
    if (!reading) return undefined;
    reading.holders++;
    this.#readings.set(key, reading);
    for (const problem of reading.problems) this.problems.add(problem);
    return reading.value;
  }

  async #reread<Value>(
    source: Source<Value>,
    stamp: string,
    earlier: Reading<Value> | undefined,
  ): Promise<Reading<Value> | undefined> {
    const problems = new Problems();
    try {
      const value = await source.read(problems);
      // No closure, which would keep the source alive, and through it the snapshot that first asked.
      const close = source.close?.bind(undefined, value);
      const isWorse = problems.hasErrors && earlier?.problems.every(({ severity }) => severity !== "error");
      if (!isWorse) return { stamp, value, problems: problems.all, close, holders: 0 };
      close?.();
    } catch (error) {
      problems.caught(error, { file: source.path });
    }
    if (earlier) problems.info({ file: source.path }, "Its last good version stays in use");
    for (const problem of problems.all) this.problems.add(problem);
    return earlier;
  }

  /** Ends the load. Without this, each snapshot would keep all earlier ones in memory. */
  forgetPrevious(): void {
    this.#previous = undefined;
  }

  /** Whether anything differs on disk by now. A deletion is told apart, since a new file often follows it. */
  async change(): Promise<"none" | "changed" | "deleted"> {
    // What a deploy command deletes is meant to go.
    if (this.isTorn) return "changed";
    let change: "none" | "changed" = "none";
    let looks = 0;
    for (const [path, stamp] of this.#stamps) {
      if (++looks % LOOKS_BETWEEN_PAUSES === 0) await new Promise(setImmediate);
      const current = stampOf(path);
      if (current !== stamp && current === MISSING) return this.isTorn ? "changed" : "deleted";
      if (current !== stamp) change = "changed";
    }
    if (change !== "none") return change;
    return this.#treeStamps.entries().some(([path, stamp]) => stampOfTree(path) !== stamp) ? "changed" : "none";
  }

  /** Closes the archives that no other snapshot holds. */
  close(): void {
    for (const reading of this.#readings.values()) if (--reading.holders === 0) reading.close?.();
    // A reading that lives on in later snapshots still refers to these sources, so they must hold nothing.
    for (const table of [this.#readings, this.#loads, this.#stamps, this.#treeStamps]) table.clear();
  }
}
