import type { Listener } from "../../config/types.ts";
import { CopalError, describeError } from "../../problem.ts";
import { assertFree } from "../listeners.ts";
import { type Family, sumOf } from "../operations/metrics.ts";
import { type Shared, WorkerProcess } from "./worker-process.ts";

const SHORTEST_PAUSE = 50;
const LONGEST_PAUSE = 5000;
/** How long a worker has to answer, beyond the time that its work may take. */
const PATIENCE = 2000;

/** The front processes that share the ports. It stands in for the main process's own listeners. */
export class Workers {
  /** Each listener with the port that it really has. */
  bound: Listener[] = [];
  readonly #running = new Map<WorkerProcess, Family[]>();
  /** The last counts of workers that have ended, so that a sum never falls. */
  #inherited: Family[] = [];
  #anyPort: number | undefined;
  #hasStarted = false;
  #isClosed = false;

  constructor(
    private readonly count: number,
    private readonly options: object,
    private readonly shared: Shared,
  ) {}

  /** Resolves once every worker serves what is on disk now. Gives the errors of listeners that could not start. */
  async update(wanted: readonly Listener[]): Promise<unknown[]> {
    const errors: unknown[] = [];
    let listeners = this.bound;
    try {
      listeners = wanted.map((listener) => ({ ...listener, port: this.#portFor(listener) }));
    } catch (error) {
      errors.push(error);
    }
    const isFirst = !this.#hasStarted;
    if (isFirst && errors.length > 0) return errors;
    for (let index = 0; isFirst && index < this.count; index++) this.#start(SHORTEST_PAUSE);
    // One that fails later is replaced, and its successor loads everything anyway.
    const failed = (error: unknown): string[] => (isFirst ? [describeError(error)] : []);
    const replies = [...this.#running.keys()].map(({ line }) => line.call("serve", listeners).catch(failed));
    for (const message of new Set((await Promise.all(replies)).flat())) errors.push(new CopalError(message));
    if (errors.length === 0) [this.bound, this.#hasStarted] = [listeners, true];
    return errors;
  }

  async metricFamilies(): Promise<Family[]> {
    const asked = [...this.#running.keys()].map(async (worker) => {
      const families = await worker.line.call("metrics");
      if (this.#running.has(worker)) this.#running.set(worker, families);
    });
    await Promise.race([Promise.allSettled(asked), Bun.sleep(PATIENCE)]);
    const running: Family = {
      name: "workers",
      type: "gauge",
      help: "Running workers",
      samples: [["", this.#running.size]],
    };
    return sumOf([...this.#inherited, ...[...this.#running.values()].flat(), running]);
  }

  async close(deadline: number): Promise<void> {
    this.#isClosed = true;
    const stopping = [...this.#running.keys()].map(async (worker) => {
      const timer = setTimeout(() => worker.kill(), deadline + PATIENCE);
      await worker.line.call("stop", deadline).catch(() => worker.ended);
      clearTimeout(timer);
    });
    await Promise.all(stopping);
  }

  /** Sockets that share a port would not notice another server on it, and would each pick their own for port 0. */
  #portFor(listener: Listener): number {
    if (listener.port === 0) {
      this.#anyPort ??= assertFree(listener);
      return this.#anyPort;
    }
    return this.bound.some(({ port }) => port === listener.port) ? listener.port : assertFree(listener);
  }

  #start(pause: number): WorkerProcess {
    const began = performance.now();
    const worker = new WorkerProcess(this.options, this.shared);
    this.#running.set(worker, []);
    void worker.ended.then((ending) => {
      const counts = (this.#running.get(worker) ?? []).filter(({ type }) => type !== "gauge");
      this.#inherited = sumOf([...this.#inherited, ...counts]);
      this.#running.delete(worker);
      if (!this.#hasStarted || this.#isClosed) return;
      this.shared.log("ERROR", `${ending}. Another takes its place`);
      void this.#replace(performance.now() - began > LONGEST_PAUSE ? SHORTEST_PAUSE : pause);
    });
    return worker;
  }

  async #replace(pause: number): Promise<void> {
    await Bun.sleep(pause);
    if (this.#isClosed) return;
    const nextPause = Math.min(pause * 2, LONGEST_PAUSE);
    let worker: WorkerProcess | undefined;
    try {
      worker = this.#start(nextPause);
      const [error] = await worker.line.call("serve", this.bound);
      if (error) throw new CopalError(error);
    } catch (error) {
      if (!this.#isClosed) this.shared.log("ERROR", `A worker cannot start: ${describeError(error)}`);
      if (worker) worker.kill();
      else void this.#replace(nextPause);
    }
  }
}
