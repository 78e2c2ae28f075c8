import { closeSync } from "node:fs";
import type { Subprocess } from "bun";
import type { ApplicationResponse } from "../../application/exchange.ts";
import type { Log } from "../../log.ts";
import { messageOf } from "../../problem.ts";
import { memoryOf } from "../../process-memory.ts";
import { Board, createBoardFile } from "../channel/board.ts";
import { FrameReader } from "../channel/frames.ts";
import { type FromEngine, packRequest } from "../channel/messages.ts";
import type { Job } from "../job.ts";
import { throttled } from "../log-throttle.ts";
import type { AccountSettings } from "../settings.ts";
import { Inbox } from "./inbox.ts";
import { spawnEngine } from "./spawn.ts";
import { Watchdog } from "./watchdog.ts";

const TIME_TO_STOP = 2000;

export interface Ticket {
  readonly job: Job;
  /** Of the request's body. */
  readonly size: number;
  readonly queuedAt: number;
  resolve(response: ApplicationResponse): void;
}

export interface EngineEnd {
  readonly kind: "stopped" | "killed" | "crashed";
  /** Completes "The engine ...". */
  readonly cause: string;
  /** Unanswered jobs that may have had effects. */
  readonly started: readonly Ticket[];
  /** Jobs that another engine can safely run. */
  readonly unstarted: readonly Ticket[];
}

interface EngineListener {
  readonly log: Log;
  answered(ticket: Ticket, response: ApplicationResponse): void;
  ended(end: EngineEnd): void;
}

/** One child process, from its start to its end. */
export class EngineProcess {
  readonly ended: Promise<void>;
  readonly #child: Subprocess<"pipe", "pipe", "pipe">;
  readonly #board: Board;
  readonly #inbox: Inbox;
  readonly #watchdog: Watchdog;
  readonly #tickets = new Map<number, Ticket>();
  readonly #knownSpecs = new Map<string, { readonly number: number; revision?: string }>();
  #lastNumber = 0;
  #killedFor: string | undefined;
  #stopTimer: Timer | undefined;

  constructor(
    readonly settings: AccountSettings,
    private readonly listener: EngineListener,
  ) {
    const boardFile = createBoardFile(settings.stateDirectory);
    try {
      this.#board = new Board(boardFile);
      this.#child = spawnEngine(boardFile, settings.limits);
    } finally {
      closeSync(boardFile);
    }
    this.#inbox = new Inbox(this.#child.stdin);
    this.#watchdog = new Watchdog(this, this.#board, settings.limits);
    this.#inbox.send(["start", settings, process.pid]);
    this.ended = this.#follow();
  }

  get pid(): number {
    return this.#child.pid;
  }

  get isIdle(): boolean {
    return this.#tickets.size === 0;
  }

  memory(): number | undefined {
    return memoryOf(this.pid);
  }

  send(ticket: Ticket): void {
    const { job, queuedAt } = ticket;
    const number = ++this.#lastNumber;
    this.#tickets.set(number, ticket);
    this.#watchdog.wake();
    const key = job.kind === "application" ? job.spec.id : `\0${job.kind}\0${job.spec.id}`;
    const known = this.#knownSpecs.get(key) ?? { number: this.#knownSpecs.size + 1 };
    const spec = known.revision === job.spec.revision ? known.number : ([known.number, job.spec] as const);
    if (typeof spec !== "number") this.#knownSpecs.set(key, { ...known, revision: job.spec.revision });
    this.#inbox.send([job.kind, number, queuedAt, spec, packRequest(job.request)], job.request.body);
  }

  /** Lets the engine answer what it has and close its files, but not for long. */
  stop(): void {
    if (this.#stopTimer) return;
    this.#inbox.end();
    this.#stopTimer = setTimeout(() => this.#child.kill("SIGKILL"), TIME_TO_STOP);
  }

  kill(cause: string): void {
    this.#killedFor ??= cause;
    this.#child.kill("SIGKILL");
  }

  async #follow(): Promise<void> {
    const reader = new FrameReader<FromEngine>((message, body) => this.#receive(message, body));
    const complaints = relayLines(this.#child.stderr, throttled(this.listener.log));
    try {
      for await (const chunk of this.#child.stdout) reader.push(chunk);
      reader.push(this.#board.unsentAfter(reader.received));
    } catch (error) {
      this.kill(`was killed: its messages cannot be read: ${messageOf(error)}`);
    }
    await Promise.allSettled([this.#child.exited, complaints]);
    this.#watchdog.sleep();
    clearTimeout(this.#stopTimer);
    this.#inbox.end();
    const unanswered = [...this.#tickets];
    const { lastStarted } = this.#board;
    this.listener.ended({
      ...this.#describeEnd(),
      started: unanswered.filter(([number]) => number <= lastStarted).map(([, ticket]) => ticket),
      unstarted: unanswered.filter(([number]) => number > lastStarted).map(([, ticket]) => ticket),
    });
  }

  #describeEnd(): Pick<EngineEnd, "kind" | "cause"> {
    const { signalCode, exitCode } = this.#child;
    if (this.#killedFor) return { kind: "killed", cause: this.#killedFor };
    if (this.#stopTimer) return { kind: "stopped", cause: "was stopped" };
    return { kind: "crashed", cause: `ended unexpectedly, with ${signalCode ?? `exit status ${exitCode}`}` };
  }

  #receive(message: FromEngine, body: Uint8Array): void {
    if (message[0] === "log") {
      this.listener.log(message[1], message[2]);
      return;
    }
    const [, number, status, headers, failure] = message;
    const ticket = this.#tickets.get(number);
    if (!ticket) return;
    this.#tickets.delete(number);
    this.listener.answered(ticket, failure ? { status, headers, body, failure } : { status, headers, body });
  }
}

/** An engine's standard error carries only what the runtime says when it crashes. */
async function relayLines(stream: ReadableStream<Uint8Array>, log: Log): Promise<void> {
  for await (const chunk of stream) {
    for (const line of Buffer.from(chunk).toString().split("\n")) if (line.trim() !== "") log("ERROR", line);
  }
}
