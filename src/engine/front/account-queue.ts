import type { ApplicationResponse } from "../../application/exchange.ts";
import { limitName } from "../../limits.ts";
import { messageOf } from "../../problem.ts";
import { failureResponse } from "../failure.ts";
import type { Job } from "../job.ts";
import { areSameSettings, type EngineSettings, settingsFor } from "../settings.ts";
import { type EngineEnd, EngineProcess, type Ticket } from "./engine-process.ts";
import type { Slots, SlotUser } from "./slots.ts";

/** The bodies in one queue may add up to this many of the largest allowed. */
const QUEUED_BODIES = 4;
const MOST_FAILED_STARTS = 3;
const LONGEST_BACKOFF = 5000;
const SWEEP_INTERVAL = 250;

/** Totals since the front started. */
export interface EngineCounts {
  started: number;
  /** By the front, for running past a limit. */
  killed: number;
  /** Ended without being asked to. */
  crashed: number;
  /** Requests that the front answered with 503. */
  refused: number;
}

/** One account's jobs, and the succession of engine processes that run them. */
export class AccountQueue implements SlotUser {
  engine: EngineProcess | undefined;
  /** Jobs that have no answer yet, sent or not. */
  length = 0;
  lastUsedAt = 0;
  isRetiring = false;
  #unsent: Ticket[] = [];
  #bodyBytes = 0;
  /** Engines that ended badly since the last answer. */
  #failures = 0;
  #backoff: Timer | undefined;
  #sweeper: Timer | undefined;
  #isClosed = false;

  constructor(
    readonly account: string,
    private settings: EngineSettings,
    private readonly slots: Slots,
    private readonly counts: EngineCounts,
  ) {}

  get isIdle(): boolean {
    return this.length === 0;
  }

  configure(settings: EngineSettings): void {
    this.settings = settings;
    if (this.engine && !areSameSettings(this.engine.settings, settingsFor(this.account, settings))) this.retire();
  }

  submit(job: Job): Promise<ApplicationResponse> {
    const size = job.request.body?.length ?? 0;
    const refusal = this.#reasonToRefuse(size);
    if (refusal) return Promise.resolve(this.#refusal(refusal));
    this.length++;
    this.#bodyBytes += size;
    this.lastUsedAt = Date.now();
    return new Promise((resolve) => {
      const ticket = { job, size, queuedAt: this.lastUsedAt, resolve };
      if (this.engine && !this.isRetiring) return this.engine.send(ticket);
      this.#unsent.push(ticket);
      this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_INTERVAL).unref();
      this.#askForSlot();
    });
  }

  start(): void {
    try {
      this.engine = new EngineProcess(settingsFor(this.account, this.settings), {
        log: (level, message) => this.settings.log(level, `[${this.account}] ${message}`),
        answered: (ticket, response) => this.#onAnswer(ticket, response),
        ended: (end) => this.#onEnd(end),
      });
    } catch (error) {
      const cause = `could not be started: ${messageOf(error)}`;
      queueMicrotask(() => this.#onEnd({ kind: "crashed", cause, started: [], unstarted: [] }));
      return;
    }
    this.counts.started++;
    for (const ticket of this.#unsent.splice(0)) this.engine.send(ticket);
  }

  retire(): void {
    this.isRetiring = this.engine !== undefined;
    if (this.engine?.isIdle) this.engine.stop();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#backoff);
    clearInterval(this.#sweeper);
    this.#refuseUnsent(this.#unsent.length, "The server is stopping");
    if (!this.engine) return this.slots.release(this);
    this.isRetiring = true;
    this.engine.stop();
    await this.engine.ended;
  }

  #reasonToRefuse(size: number): string | undefined {
    const { engineQueue, requestBody } = this.settings.limits;
    if (this.#isClosed) return "The server is stopping";
    if (this.length >= engineQueue) {
      return `Account "${this.account}" has reached the ${limitName("engineQueue")} limit of ${engineQueue} requests`;
    }
    if (size > 0 && this.#bodyBytes + size > QUEUED_BODIES * requestBody) {
      return `The bodies queued for account "${this.account}" exceed ${QUEUED_BODIES} times the ${limitName("requestBody")} limit`;
    }
    return undefined;
  }

  #askForSlot(): void {
    if (!this.engine && !this.#backoff && this.#unsent.length > 0) this.slots.request(this);
  }

  #onAnswer(ticket: Ticket, response: ApplicationResponse): void {
    this.#failures = 0;
    this.#settle(ticket, response);
    if (this.isRetiring) this.retire();
    else if (this.isIdle) this.slots.balance();
  }

  #onEnd({ kind, cause, started, unstarted }: EngineEnd): void {
    const detail = `The engine of account "${this.account}" ${cause}`;
    this.engine = undefined;
    this.isRetiring = false;
    this.#unsent.unshift(...unstarted);
    for (const ticket of started) this.#settle(ticket, failureResponse(500, detail, this.settings.dev));
    if (kind !== "stopped") {
      this.counts[kind]++;
      this.#failures++;
      this.settings.log("ERROR", detail);
    }
    const cannotStart = started.length === 0 && this.#failures >= MOST_FAILED_STARTS;
    if (this.#isClosed || cannotStart) this.#refuseUnsent(this.#unsent.length, detail);
    else this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_INTERVAL).unref();
    if (this.#failures > 1 && !this.#isClosed) this.#backOff();
    this.slots.release(this);
    this.#askForSlot();
  }

  #backOff(): void {
    this.#backoff = setTimeout(
      () => {
        this.#backoff = undefined;
        this.#askForSlot();
      },
      Math.min(25 * 2 ** this.#failures, LONGEST_BACKOFF),
    );
  }

  /** Gives up on jobs that waited too long for an engine, and stops an engine that nobody uses. */
  #sweep(): void {
    const { requestTime, engineIdleTime } = this.settings.limits;
    const now = Date.now();
    this.#refuseUnsent(
      this.#unsent.findLastIndex((ticket) => now - ticket.queuedAt > requestTime) + 1,
      `No engine was free for account "${this.account}" within the ${limitName("requestTime")} limit of ${requestTime} ms`,
    );
    if (!this.isIdle) return;
    if (this.engine) {
      if (now - this.lastUsedAt >= engineIdleTime) this.retire();
      return;
    }
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
    this.slots.release(this);
  }

  #refuseUnsent(count: number, detail: string): void {
    for (const ticket of this.#unsent.splice(0, count)) this.#settle(ticket, this.#refusal(detail));
  }

  #refusal(detail: string): ApplicationResponse {
    this.counts.refused++;
    return failureResponse(503, detail, this.settings.dev);
  }

  #settle(ticket: Ticket, response: ApplicationResponse): void {
    this.length--;
    this.#bodyBytes -= ticket.size;
    ticket.resolve(response);
  }
}
