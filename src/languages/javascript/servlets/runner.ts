import * as v from "valibot";
import { type Limits, limitName } from "../../../limits.ts";
import type { Log } from "../../../log.ts";
import { describeError } from "../../../problem.ts";
import { LimitError, ScriptError } from "../../model/errors.ts";
import { answerFrom, BASIC_GUEST, BASIC_OPERATIONS, type BasicContext, type Operation, operation } from "../basics.ts";
import { QuickJs } from "../quickjs.ts";
import { Sandbox } from "../sandbox.ts";
import type { ServletMessage } from "./guest/main.ts";
import { SERVLET_GUEST } from "./guest-files.ts";
import { Invocation } from "./invocation.ts";
import { ModuleTable, type ScriptFiles } from "./module-table.ts";
import { type TaskResult, TaskTable } from "./task-table.ts";
import { BASIC_TASKS, type Tasks } from "./tasks.ts";

const SWEEP_INTERVAL = 100;
const FAILURE = v.object({ message: v.string(), stack: v.string(), hostError: v.optional(v.number()) });

/** One entry into the sandbox, on behalf of one invocation. */
export interface Turn extends BasicContext {
  readonly invocation: Invocation;
  /** Ends an invocation, which need not be this turn's, with a result. */
  finish(id: number, result: unknown): void;
}

export interface RunnerOptions {
  readonly files: ScriptFiles;
  readonly initParams: Readonly<Record<string, string>>;
  readonly limits: Limits;
  readonly log: Log;
  /** What the script may ask for beyond the basics, at once or as a task. */
  readonly operations: Readonly<Record<string, Operation<Turn>>>;
  readonly tasks: Tasks;
}

/** A module in a sandbox of its own, with an event loop. Its state lasts from one invocation to the next. */
export class ScriptRunner {
  readonly #sandbox: Sandbox;
  readonly #operations: RunnerOptions["operations"];
  readonly #open = new Map<number, Invocation>();
  readonly #tasks = new TaskTable((id, owner, result) => this.#settleTask(id, owner, result));
  #lastId = 0;
  #isLoaded = false;
  #hasFailedToLoad = false;
  #sweeper: Timer | undefined;

  static async load(options: RunnerOptions): Promise<ScriptRunner> {
    return new ScriptRunner(await QuickJs.load(options.limits.scriptMemory), options);
  }

  private constructor(
    quickJs: QuickJs,
    private readonly options: RunnerOptions,
  ) {
    const modules = new ModuleTable(options.files);
    const guest = { ...BASIC_GUEST, ...SERVLET_GUEST };
    this.#sandbox = new Sandbox(quickJs, { guest, modules, locate: (name, line) => modules.locate(name, line) });
    this.#operations = { ...BASIC_OPERATIONS, ...this.#ownOperations(), ...options.operations };
  }

  /** It can run nothing more. Make another. */
  get isBroken(): boolean {
    return this.#sandbox.isBroken || this.#hasFailedToLoad;
  }

  /** Resolves with what an operation gives to `Turn.finish`. */
  invoke(messageFor: (id: number) => ServletMessage, bytes: readonly Uint8Array[] = []): Promise<unknown> {
    const invocation = new Invocation(++this.#lastId, this.options.limits);
    this.#open.set(invocation.id, invocation);
    this.#enter(invocation, messageFor(invocation.id), bytes);
    this.#review();
    return invocation.outcome.promise;
  }

  #ownOperations(): RunnerOptions["operations"] {
    const { files, initParams } = this.options;
    const tasks = { ...BASIC_TASKS, ...this.options.tasks };
    return {
      now: () => Math.floor(performance.now()),
      script: () => [files.main, initParams],
      loaded: () => {
        this.#isLoaded = true;
      },
      start: ({ sandbox, invocation }, task) =>
        this.#tasks.start(invocation, (signal) => answerFrom(tasks, { sandbox, signal }, task) as Promise<TaskResult>),
      cancel: operation([v.number()], (_, id) => this.#tasks.cancel(id)),
      fail: operation([v.number(), FAILURE], (_, id, failure) => this.#fail(id, this.#sandbox.errorOf(failure))),
    };
  }

  readonly #finish = (id: number, result: unknown): void => {
    this.#open.get(id)?.outcome.resolve(result);
    this.#open.delete(id);
  };

  #fail(id: number, error: unknown): void {
    const { files, log } = this.options;
    if (error instanceof ScriptError || error instanceof LimitError)
      Object.assign(error, { at: error.at ?? { file: files.label } });
    const invocation = this.#open.get(id);
    this.#open.delete(id);
    this.#hasFailedToLoad = !this.#isLoaded;
    if (invocation) invocation.outcome.reject(error);
    else log("ERROR", describeError(error));
  }

  #enter(invocation: Invocation, message: ServletMessage, bytes: readonly Uint8Array[] = []): void {
    const turn: Turn = { sandbox: this.#sandbox, print: this.options.log, invocation, finish: this.#finish };
    for (const part of bytes) this.#sandbox.bytesToGuest.push(part);
    invocation.resume();
    try {
      this.#sandbox.enter(
        { budget: invocation, answer: (asked) => answerFrom(this.#operations, turn, asked) },
        message,
      );
    } catch (error) {
      this.#fail(invocation.id, error);
      if (this.isBroken) for (const id of this.#open.keys()) this.#fail(id, error);
      else if (error instanceof LimitError) this.#dropTasks((owner) => owner === invocation);
    }
    invocation.pause();
  }

  #settleTask(id: number, owner: Invocation, { value = null, bytes, failure }: TaskResult): void {
    this.#enter(owner, ["settle", id, value, failure ?? null], bytes);
    this.#review();
  }

  /** A script runs only while some request waits for it, and a request waits only while something can still happen. */
  #review(): void {
    if (this.#open.size === 0 && this.#tasks.size > 0) this.#dropTasks(() => true);
    if (this.#tasks.size > 0) {
      this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_INTERVAL);
      return;
    }
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
    for (const id of this.#open.keys())
      this.#fail(id, new ScriptError("The script awaits a promise that nothing will settle"));
  }

  #sweep(): void {
    const now = performance.now();
    const message = `The script ran past the ${limitName("requestTime")} limit of ${this.options.limits.requestTime} ms`;
    for (const { id, expiresAt } of this.#open.values()) if (expiresAt < now) this.#fail(id, new LimitError(message));
    this.#dropTasks((owner) => owner.expiresAt < now);
    this.#review();
  }

  #dropTasks(isOver: (owner: Invocation) => boolean): void {
    const ids = this.#tasks.cancelWhere(isOver);
    if (ids.length > 0 && !this.isBroken) this.#enter(new Invocation(0, this.options.limits), ["forget", ids]);
  }
}
