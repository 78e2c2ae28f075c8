import type { ApplicationSpec } from "../../application/exchange.ts";
import type { ApplicationServices } from "../../application/services.ts";
import { type Place, SearchPath } from "../../assembly/search-path.ts";
import type { DatabasePool } from "../../data/database.ts";
import { openDatabases } from "../../data/open-databases.ts";
import { openSessionStore } from "../../data/open-session-store.ts";
import type { Log } from "../../log.ts";
import type { Volume, VolumeLocator } from "../../volume/volume.ts";
import type { Board } from "../channel/board.ts";
import type { Job } from "../job.ts";
import type { AccountSettings } from "../settings.ts";
import type { Handler } from "./mount.ts";
import { SharedVolumes } from "./volumes.ts";

type Acquire = (locator: VolumeLocator) => Promise<Volume>;

/** What one account has in its engine, and lends to its applications and servlets. */
export class Tenant {
  readonly #volumes: SharedVolumes;
  readonly #services: ApplicationServices;

  constructor(
    readonly settings: AccountSettings,
    log: Log,
    board: Board,
  ) {
    const { account, limits, dev, stateDirectory, clusterUrl, databases: grants } = settings;
    this.#volumes = new SharedVolumes(limits);
    this.#services = {
      limits,
      dev,
      log,
      databases: showingWaits(openDatabases({ account, stateDirectory, grants, limits }), board),
      sessionStore: openSessionStore({ account, stateDirectory, clusterUrl, log }),
      liveSessions: new Map(),
    };
  }

  async load(job: Job): Promise<Handler> {
    const volumes: Volume[] = [];
    const releaseVolumes = (): void => {
      for (const volume of volumes) this.#volumes.release(volume);
    };
    try {
      const handler = await this.#open(job, async (locator) => {
        const volume = await this.#volumes.acquire(locator);
        volumes.push(volume);
        return volume;
      });
      return {
        get isBroken(): boolean | undefined {
          return handler.isBroken;
        },
        handle: (request) => handler.handle(request),
        close(): void {
          handler.close();
          releaseVolumes();
        },
      };
    } catch (error) {
      releaseVolumes();
      throw error;
    }
  }

  sweepSessions(): void {
    const { liveSessions, sessionStore, limits } = this.#services;
    for (const live of liveSessions.values()) live.dropUnusedSince(Date.now() - limits.sessionTimeout);
    // An account that has had no session here gets no file for them.
    if (this.#hasSessions()) void sessionStore?.sweep(limits.sessions);
  }

  async close(): Promise<void> {
    const { databases, sessionStore, limits } = this.#services;
    databases.close();
    if (this.#hasSessions()) await sessionStore?.sweep(limits.sessions);
    await sessionStore?.close();
  }

  #hasSessions(): boolean {
    return this.#services.liveSessions.values().some((live) => live.all.length > 0);
  }

  async #open(job: Job, acquire: Acquire): Promise<Handler> {
    if (job.kind === "application") return await this.#openApplication(job.spec, acquire);
    const volume = await acquire(job.spec.volume);
    return job.kind === "servlet"
      ? await (await import("../scripts/servlet.ts")).loadServlet(job.spec, volume, this.settings, this.#services)
      : await (await import("../scripts/monitor.ts")).loadMonitor(job.spec, volume, this.#services);
  }

  async #openApplication(spec: ApplicationSpec, acquire: Acquire): Promise<Handler> {
    const places: Place[] = [];
    for (const place of spec.places) places.push({ ...place, volume: await acquire(place.volume) });
    const { loadApplication } = await import("../../application/application.ts");
    return await loadApplication(spec, new SearchPath(places), this.#services);
  }
}

/** A query blocks the whole engine, and the front must not take that for a script that spins. */
function showingWaits(pool: DatabasePool, board: Board): DatabasePool {
  return {
    close: () => pool.close(),
    forRequest: ({ budget, grants }) =>
      pool.forRequest({
        grants,
        budget: {
          whilePaused<Result>(wait: () => Result): Result {
            board.countWait(1);
            try {
              return budget.whilePaused(wait);
            } finally {
              board.countWait(-1);
            }
          },
        },
      }),
  };
}
