import type { ApplicationRequest, ApplicationResponse } from "../../application/exchange.ts";
import { limitName } from "../../limits.ts";
import type { Board } from "../channel/board.ts";
import { type JobMessage, unpackRequest } from "../channel/messages.ts";
import type { Outbox } from "../channel/outbox.ts";
import { failureResponse, responseToError } from "../failure.ts";
import type { Job } from "../job.ts";
import { Mount } from "./mount.ts";
import type { Tenant } from "./tenant.ts";

/** How long jobs may follow each other before their answers leave and the event loop has a turn. */
const SLICE = 4;
const PULSE = 100;
const TIDY_INTERVAL = 60_000;

interface Waiting {
  readonly number: number;
  readonly queuedAt: number;
  readonly mount: Mount;
  readonly request: ApplicationRequest;
}

/**
 * Starts an engine's jobs one at a time, each once the one before it has answered or has to wait for something.
 * So when the engine is killed, the front knows which jobs never began, and gives those to the next engine.
 */
export class Scheduler {
  readonly #mounts = new Map<number, Mount>();
  readonly #waiting: Waiting[] = [];
  /** When each job that has started and has no answer yet was queued. */
  readonly #running = new Map<number, number>();
  #isStarting = false;
  #sliceEndsAt = 0;
  #pulse: Timer | undefined;

  constructor(
    private readonly tenant: Tenant,
    private readonly board: Board,
    private readonly outbox: Outbox,
  ) {
    setInterval(() => this.#tidy(), Math.min(TIDY_INTERVAL, tenant.settings.limits.sessionTimeout)).unref();
  }

  add([kind, number, queuedAt, spec, request]: JobMessage, body: Uint8Array): void {
    if (typeof spec !== "number") {
      this.#mounts.get(spec[0])?.retire();
      this.#mounts.set(spec[0], new Mount(() => this.tenant.load({ kind, spec: spec[1] } as Job)));
    }
    const mount = this.#mounts.get(typeof spec === "number" ? spec : spec[0]) as Mount;
    mount.hold();
    this.#waiting.push({ number, queuedAt, mount, request: unpackRequest(request, body) });
    if (this.#isStarting) return;
    this.#isStarting = true;
    this.#pulse ??= setInterval(() => this.#showLife(), PULSE);
    process.nextTick(this.#beginSlice);
  }

  /** Resolves once every job has its answer and the account's files are closed. */
  async finish(): Promise<void> {
    while (this.#isBusy) await Bun.sleep(1);
    await this.tenant.close();
  }

  get #isBusy(): boolean {
    return this.#isStarting || this.#running.size > 0;
  }

  readonly #beginSlice = (): void => {
    this.#sliceEndsAt = Date.now() + SLICE;
    this.#startNext();
  };

  readonly #startNext = (): void => {
    const now = Date.now();
    if (now > this.#sliceEndsAt && this.#waiting.length > 0) {
      setImmediate(this.#beginSlice);
      return;
    }
    const job = this.#waiting.shift();
    this.#isStarting = job !== undefined;
    if (!job) return;
    this.board.beat();
    this.board.lastStarted = job.number;
    this.#running.set(job.number, job.queuedAt);
    void this.#run(job, now);
  };

  /** A tick that a microtask asks for comes after all other microtasks, which take a job as far as it can go. */
  readonly #startNextSoon = (): void => process.nextTick(this.#startNext);

  async #run({ number, queuedAt, mount, request }: Waiting, now: number): Promise<void> {
    const { limits, dev } = this.tenant.settings;
    let response: ApplicationResponse;
    try {
      const isLate = now - queuedAt > limits.requestTime;
      if (!isLate && !mount.isLoaded) await this.#load(mount);
      queueMicrotask(this.#startNextSoon);
      response = isLate ? this.#overdue(503, "waited in its engine's queue") : await mount.handle(request, now);
    } catch (error) {
      response = responseToError(error, dev);
    }
    mount.release();
    this.#answer(number, response);
  }

  async #load(mount: Mount): Promise<void> {
    this.board.countWait(1);
    await mount.load();
    this.board.countWait(-1);
    this.board.beat();
  }

  #answer(number: number, { status, headers, body, failure }: ApplicationResponse): void {
    this.board.beat();
    if (this.#running.delete(number)) this.outbox.send(["answer", number, status, headers, failure ?? null], body);
  }

  /** Runs while there are jobs. That it runs at all tells the front that the engine is waiting, and not stuck. */
  #showLife(): void {
    this.board.beat();
    const oldestAllowed = Date.now() - this.tenant.settings.limits.requestTime;
    for (const [number, queuedAt] of this.#running) {
      if (queuedAt < oldestAllowed) this.#answer(number, this.#overdue(500, "ran"));
    }
    if (this.#isBusy) return;
    clearInterval(this.#pulse);
    this.#pulse = undefined;
  }

  #overdue(status: 500 | 503, what: string): ApplicationResponse {
    const { limits, dev } = this.tenant.settings;
    const detail = `The request ${what} past the ${limitName("requestTime")} limit of ${limits.requestTime} ms`;
    return failureResponse(status, detail, dev);
  }

  /** The front never says that a mount is gone, so one that nobody asks for is closed. */
  #tidy(): void {
    const unusedSince = Date.now() - this.tenant.settings.limits.engineIdleTime;
    for (const mount of this.#mounts.values()) mount.unloadIfUnusedSince(unusedSince);
    this.tenant.sweepSessions();
  }
}
