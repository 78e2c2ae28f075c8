import type { ApplicationRequest, ApplicationResponse, ApplicationSpec } from "../application/exchange.ts";
import type { VolumeLocator } from "../volume/volume.ts";
import { AccountQueue, type EngineCounts } from "./front/account-queue.ts";
import { Slots } from "./front/slots.ts";
import { type Job, MONITOR_ALLOWS, type MonitorQuestion, monitorJob, type ServletSpec } from "./job.ts";
import type { EngineSettings } from "./settings.ts";

export type { EngineSettings, MonitorQuestion, ServletSpec };

export interface EngineStats extends Readonly<EngineCounts> {
  /** Requests that are waiting or running. */
  readonly queued: number;
  readonly engines: readonly {
    readonly account: string;
    readonly pid: number;
    /** Resident bytes, where the system tells. */
    readonly memory: number | undefined;
    readonly queued: number;
  }[];
}

/** Runs tenant code in a child process for each account. No method rejects: a failure is a 500 or 503 response. */
export class Engines {
  readonly #queues = new Map<string, AccountQueue>();
  readonly #counts: EngineCounts = { started: 0, killed: 0, crashed: 0, refused: 0 };
  readonly #slots: Slots;
  #settings: EngineSettings;
  #isClosed = false;

  constructor(settings: EngineSettings) {
    this.#settings = settings;
    this.#slots = new Slots(settings.limits.engines);
  }

  /** An engine whose own settings changed finishes its requests and is replaced. The others run on. */
  configure(settings: EngineSettings): void {
    this.#settings = settings;
    for (const queue of this.#queues.values()) queue.configure(settings);
    this.#slots.resize(settings.limits.engines);
  }

  handleApplication(spec: ApplicationSpec, request: ApplicationRequest): Promise<ApplicationResponse> {
    return this.#submit(spec.account, { kind: "application", spec, request });
  }

  handleServlet(spec: ServletSpec, request: ApplicationRequest): Promise<ApplicationResponse> {
    return this.#submit(spec.account, { kind: "servlet", spec, request });
  }

  /** Asks a script in `volume`, in the engine of `account`. Anything but a clear allow denies. */
  async runMonitor(
    account: string,
    volume: VolumeLocator,
    script: string,
    question: MonitorQuestion,
  ): Promise<boolean> {
    const { status, failure } = await this.#submit(account, monitorJob(volume, script, question));
    if (failure)
      this.#settings.log("ERROR", `The monitor ${script} failed, which denies the import: ${failure.detail}`);
    return status === MONITOR_ALLOWS;
  }

  stats(): EngineStats {
    const queues = [...this.#queues.values()];
    return {
      ...this.#counts,
      queued: queues.reduce((sum, queue) => sum + queue.length, 0),
      engines: queues.flatMap(({ account, engine, length }) =>
        engine ? [{ account, pid: engine.pid, memory: engine.memory(), queued: length }] : [],
      ),
    };
  }

  /** Refuses what has not been sent, and resolves once every engine has ended. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#queues.values()].map((queue) => queue.close()));
  }

  #submit(account: string, job: Job): Promise<ApplicationResponse> {
    let queue = this.#queues.get(account);
    if (!queue) {
      queue = new AccountQueue(account, this.#settings, this.#slots, this.#counts);
      if (this.#isClosed) void queue.close();
      this.#queues.set(account, queue);
    }
    return queue.submit(job);
  }
}
