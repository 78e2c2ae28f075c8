import type { Configuration, Listener } from "../config/types.ts";
import type { Engines } from "../engine/supervisor.ts";
import { describeError } from "../problem.ts";
import type { SnapshotLoader } from "../routing/loader.ts";
import { Reloader } from "../routing/reloader.ts";
import type { Snapshot } from "../routing/snapshot.ts";
import { Front, type Handler } from "./front.ts";
import { Listeners } from "./listeners.ts";
import { AccessLogs } from "./operations/access-log.ts";
import { Failures } from "./operations/failures.ts";
import { type Family, Metrics, siteFamilies, sumOf } from "./operations/metrics.ts";
import { probes } from "./operations/probes.ts";
import { sweepSessionsFor } from "./operations/session-sweep.ts";
import type { SignIn } from "./responder.ts";
import { prepareSite, type SiteSettings, startErrorOf } from "./site.ts";
import { statusResponse } from "./status.ts";
import { Workers } from "./workers/workers.ts";

/** What a server asks of the cluster that fills its root. */
export interface Membership {
  /** Resolves once the root holds a release, and the server has loaded it. */
  join(server: CopalServer): Promise<void>;
  /** Takes the cluster's newest release now, if that can be done soon. */
  catchUp(): Promise<void>;
  metricFamilies(): Family[];
  sweepSessions(): Promise<void>;
  leave(): Promise<void>;
}

export interface ServerSettings extends SiteSettings {
  readonly cluster?: Membership;
  /** What a worker needs to read the same configuration. */
  readonly workerOptions: object;
  readonly signIn?: SignIn;
  /** Makes the handler for whatever the admin port serves beside the probes. */
  readonly admin?: (server: CopalServer) => Handler;
}

/** A running front: its snapshot, listeners and engines, from start to shutdown. */
export class CopalServer {
  readonly reloader: Reloader;
  readonly failures: Failures;
  readonly accessLogs: AccessLogs;
  isReady = false;
  readonly #front: Front;
  readonly #metrics: Metrics;
  readonly #listeners: Listeners | Workers;
  readonly #adminListeners: Listeners;
  #listening: Promise<unknown> = Promise.resolve();
  #listenerErrors = new Set<string>();

  private constructor(
    first: Snapshot,
    loader: SnapshotLoader,
    readonly engines: Engines,
    private readonly settings: ServerSettings,
  ) {
    const { log, dev, signIn } = settings;
    this.failures = new Failures(log);
    this.accessLogs = new AccessLogs(log);
    this.reloader = new Reloader(first, loader, log, (snapshot) => this.#swap(snapshot));
    this.#metrics = new Metrics();
    const { failures, accessLogs } = this;
    const refresh = (): Promise<void> => this.reloader.refresh();
    this.#front = new Front(first, {
      engines,
      failures,
      accessLogs,
      metrics: this.#metrics,
      log,
      dev,
      signIn,
      refresh,
      cluster: settings.cluster,
    });
    const { workers = 1 } = first.configuration;
    const catchUp = async (): Promise<void> => await settings.cluster?.catchUp();
    this.#listeners =
      workers > 1
        ? new Workers(workers, settings.workerOptions, { engines, failures, accessLogs, log, catchUp })
        : new Listeners((isSecure) => this.#front.handler(isSecure));
    this.#adminListeners = new Listeners(() => this.#adminHandler());
  }

  /** Rejects if there is nothing that it could serve, or a listener cannot start. */
  static async start(settings: ServerSettings): Promise<CopalServer> {
    const { loader, engines } = prepareSite(settings);
    const first = await loader.load();
    const startError = startErrorOf(first.configuration);
    if (startError) {
      await engines.close();
      throw startError;
    }
    const server = new CopalServer(first, loader, engines, settings);
    const [error] = await server.#join().then(() => server.#listen(server.snapshot), Array.of<unknown>);
    if (error) {
      await server.stop();
      throw error;
    }
    server.isReady = true;
    sweepSessionsFor(server, settings.cluster);
    return server;
  }

  get snapshot(): Snapshot {
    return this.reloader.current;
  }

  get listeners(): Listener[] {
    return this.#listeners.bound;
  }

  get adminListener(): Listener | undefined {
    return this.#adminListeners.bound[0];
  }

  async metricFamilies(): Promise<Family[]> {
    const ofWorkers = this.#listeners instanceof Workers ? await this.#listeners.metricFamilies() : [];
    return [
      ...sumOf([...this.#metrics.families(this.#front.generation.cachedBytes), ...ofWorkers]),
      ...siteFamilies(this.reloader.counts, this.snapshot.problems, this.engines.stats()),
      ...(this.settings.cluster?.metricFamilies() ?? []),
    ];
  }

  /** Readiness fails first, so that a balancer can turn away during the delay. Then requests drain. */
  async stop(): Promise<void> {
    const { delay, deadline } = this.snapshot.configuration.shutdown;
    const wasReady = this.isReady;
    this.isReady = false;
    if (wasReady) await Bun.sleep(delay);
    const reloaded = this.reloader.stop();
    await this.#listening;
    await this.#listeners.close(deadline);
    await this.settings.cluster?.leave();
    await Promise.all([reloaded, this.engines.close(), this.#adminListeners.close(0), this.accessLogs.flush()]);
  }

  async #swap(snapshot: Snapshot): Promise<void> {
    this.#front.swap(snapshot);
    if (!this.isReady) return;
    this.#listening = this.#listening.then(async () => {
      const errors = (await this.#listen(snapshot)).map(describeError);
      const { log } = this.settings;
      for (const error of errors.filter((it) => !this.#listenerErrors.has(it)))
        log("ERROR", `${error}. The listeners stay as they are`);
      this.#listenerErrors = new Set(errors);
    });
    await this.#listening;
  }

  /** Only the probes answer until the root is filled, so that a balancer tries another node and gets no 404. */
  async #join(): Promise<void> {
    if (!this.settings.cluster) return;
    const [error] = await this.#listenForAdmin(this.snapshot.configuration);
    if (error) throw error;
    await this.settings.cluster.join(this);
  }

  async #listen({ configuration, sources }: Snapshot): Promise<unknown[]> {
    const { listeners } = configuration;
    for (const { certificateFile, keyFile } of listeners.flatMap(({ certificates }) => certificates)) {
      for (const path of [certificateFile, keyFile]) sources.watch(path);
    }
    return [...(await this.#listeners.update(listeners)), ...(await this.#listenForAdmin(configuration))];
  }

  #listenForAdmin({ admin: { port, address = "127.0.0.1" } }: Configuration): Promise<unknown[]> {
    return this.#adminListeners.update(port === undefined ? [] : [{ port, address, certificates: [], http2: false }]);
  }

  #adminHandler(): Handler {
    const rest = this.settings.admin?.(this) ?? (() => statusResponse(404));
    const app = probes(this).notFound(({ req, env }) => rest(req.raw, env as Parameters<Handler>[1]));
    return (request, server) => app.fetch(request, server);
  }
}
