import type { Listener } from "../../config/types.ts";
import type { Log } from "../../log.ts";
import { describeError } from "../../problem.ts";
import type { SnapshotLoader } from "../../routing/loader.ts";
import { Reloader } from "../../routing/reloader.ts";
import { Front } from "../front.ts";
import { Listeners } from "../listeners.ts";
import { AccessLogs } from "../operations/access-log.ts";
import { Metrics } from "../operations/metrics.ts";
import type { ServerSettings } from "../server.ts";
import { loaderFor, startErrorOf } from "../site.ts";
import { Line, type Message } from "./line.ts";
import type { MainService, WorkerService } from "./protocol.ts";

/** Any visitor can ask for a file that is not there yet, so looking for it is done at most this often. */
const CATCH_UP_PAUSE = 100;
const MAIN_GOES_FIRST = 500;

type WorkerSettings = Pick<ServerSettings, "readConfiguration" | "dev" | "signIn">;

/** A front in a process of its own. It serves files itself, and hands pages to the main process's engines. */
export class FrontWorker {
  readonly #main: Line<WorkerService, MainService>;
  readonly #metrics = new Metrics();
  readonly #accessLogs: AccessLogs;
  readonly #loader: SnapshotLoader;
  #running: Promise<{ front: Front; reloader: Reloader; listeners: Listeners }> | undefined;
  #updating: Promise<unknown> = Promise.resolve();
  #catchingUp: Promise<void> | undefined;

  readonly #log: Log = (level, message) => void this.#main.call("log", level, message);

  constructor(private readonly settings: WorkerSettings) {
    const service: WorkerService = {
      serve: (listeners) => this.#inTurn(() => this.#serve(listeners)),
      stop: (deadline) => this.#inTurn(() => this.#stop(deadline)),
      metrics: async () => this.#metrics.families((await this.#running)?.front.generation.cachedBytes ?? 0),
    };
    this.#main = new Line(service, (message) => process.send?.(message));
    this.#accessLogs = new AccessLogs(this.#log, (path, lines) => this.#main.call("writeAccessLog", path, lines));
    // The main process loads the same files, and is the one to log what it finds.
    this.#loader = loaderFor({ ...settings, log: () => {} }, (...question) =>
      this.#main.call("runMonitor", ...question),
    );
  }

  run(): void {
    process.on("message", (message) => void this.#main.receive(message as Message));
    process.on("disconnect", () => process.exit(0));
    for (const signal of ["SIGHUP", "SIGUSR1"] as const) process.on(signal, () => {});
    for (const signal of ["SIGTERM", "SIGINT"] as const) process.on(signal, () => void this.#leave());
  }

  /** A terminal or a service manager signals the whole group, so the main process gets time to stop us in order. */
  async #leave(): Promise<void> {
    const running = await this.#running?.catch(() => undefined);
    const { delay = 0, deadline = 0 } = running?.reloader.current.configuration.shutdown ?? {};
    await Bun.sleep(delay + MAIN_GOES_FIRST);
    await this.#inTurn(() => this.#stop(deadline));
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#updating.then(work, work);
    this.#updating = result;
    return result;
  }

  async #serve(wanted: readonly Listener[]): Promise<string[]> {
    await (await this.#running)?.reloader.reload();
    this.#running ??= this.#start();
    return (await (await this.#running).listeners.update(wanted)).map(describeError);
  }

  async #start(): Promise<{ front: Front; reloader: Reloader; listeners: Listeners }> {
    const first = await this.#loader.load();
    const error = startErrorOf(first.configuration);
    if (error) throw error;
    const main = this.#main;
    const [application, servlet] = [specWriter(), specWriter()];
    const reloader = new Reloader(
      first,
      this.#loader,
      () => {},
      (snapshot) => front.swap(snapshot),
    );
    const front: Front = new Front(first, {
      engines: {
        handleApplication: (spec, request) => main.call("handleApplication", application(spec), request),
        handleServlet: (spec, request) => main.call("handleServlet", servlet(spec), request),
      },
      failures: { record: (failure) => void main.call("recordFailure", failure) },
      accessLogs: this.#accessLogs,
      metrics: this.#metrics,
      log: this.#log,
      dev: this.settings.dev,
      signIn: this.settings.signIn,
      refresh: () => reloader.refresh(),
      cluster: { catchUp: () => this.#catchUp(reloader) },
    });
    return { front, reloader, listeners: new Listeners((isSecure) => front.handler(isSecure), true) };
  }

  /** Another worker may be a moment ahead, just as another node may. */
  #catchUp(reloader: Reloader): Promise<void> {
    this.#catchingUp ??= Bun.sleep(CATCH_UP_PAUSE).then(async () => {
      this.#catchingUp = undefined;
      await this.#main.call("catchUp");
      await reloader.refresh();
    });
    return this.#catchingUp;
  }

  async #stop(deadline: number): Promise<never> {
    const running = await this.#running?.catch(() => undefined);
    await running?.listeners.close(deadline);
    await this.#accessLogs.flush();
    process.exit(0);
  }
}

function specWriter(): <Spec extends { readonly id: string }>(spec: Spec) => Spec | string {
  const sent = new Map<string, object>();
  return (spec) => {
    if (sent.get(spec.id) === spec) return spec.id;
    sent.set(spec.id, spec);
    return spec;
  };
}
