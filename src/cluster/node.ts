import { mkdirSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { version } from "../../package.json";
import type { Family } from "../http/operations/metrics.ts";
import type { CopalServer, Membership } from "../http/server.ts";
import type { Log } from "../log.ts";
import { describeError } from "../problem.ts";
import { MIRROR_FOLDER } from "../routing/journal.ts";
import { ClusterDatabase, DatabaseFailure } from "./database.ts";
import { Mirror } from "./mirror.ts";
import { NodeUserStore } from "./node-users.ts";
import { forgetNodes, HEARTBEAT_PAUSE, type NodeReport, removeNode, reportNode } from "./nodes.ts";
import { readHead } from "./repository.ts";
import { Turns } from "./turns.ts";
import type { ClusterUrl } from "./url.ts";

/** Asking, unlike LISTEN, misses nothing across a failover and works through a transaction pooler. */
const POLL_PAUSE = 250;
/** How often the root is checked for edits, and a release that could not be mirrored is tried again. */
const SLOW_PAUSE = 5000;
/** How long a request waits for this node to catch up, and a shutdown for the database. */
const PATIENCE = 2000;

export interface NodeSettings {
  readonly url: ClusterUrl;
  readonly root: string;
  readonly stateDirectory: string;
  readonly log: Log;
}

/** Keeps one server on the cluster's newest release, and tells the cluster what it serves. */
export class ClusterNode implements Membership {
  readonly database: ClusterDatabase;
  readonly mirror: Mirror;
  readonly users: NodeUserStore;
  readonly stateDirectory: string;
  readonly #id = crypto.randomUUID();
  readonly #log: Log;
  readonly #polls = new Turns(() => this.#poll());
  readonly #beats = new Turns(() => this.#beat());
  #server: CopalServer | undefined;
  #served: number | undefined;
  #failure: unknown;
  #failedMark: string | undefined;
  #checkedAt = -Infinity;
  #hasReported = false;
  #hasLeft = false;

  constructor({ url, root, stateDirectory, log }: NodeSettings) {
    mkdirSync(join(root, MIRROR_FOLDER), { recursive: true });
    this.#log = log;
    this.stateDirectory = stateDirectory;
    this.database = new ClusterDatabase(url);
    this.mirror = new Mirror(root, log);
    this.users = new NodeUserStore(this.database, stateDirectory, log);
  }

  /** A node that has a release starts with that if it cannot get the newest. A new one waits. */
  async join(server: CopalServer): Promise<void> {
    this.#server = server;
    void this.#repeat(this.#beats, HEARTBEAT_PAUSE);
    await this.mirror.recover();
    for (; ; await Bun.sleep(POLL_PAUSE)) {
      await this.#polls.next();
      if (this.mirror.release !== undefined) break;
      if (this.#isShutOut) throw this.#failure;
    }
    if (this.#served === undefined) await this.#serve();
    void this.#repeat(this.#polls, POLL_PAUSE);
    this.#log(
      "WARNING",
      "Embedded application databases are per node, and are not shared in a cluster: " +
        "grant a PostgreSQL or MySQL <database> to the accounts that keep data",
    );
    this.#warnOfStrays();
  }

  async catchUp(): Promise<void> {
    if (this.#failure === undefined) await Promise.race([this.#polls.next(), Bun.sleep(PATIENCE)]);
  }

  /** Brings the root and the server up to date, or says why it cannot. */
  async refresh(): Promise<void> {
    await this.#polls.next();
    if (this.#failure !== undefined) throw this.#failure;
  }

  metricFamilies(): Family[] {
    const gauge = (name: string, help: string, value: number): Family => ({
      name,
      type: "gauge",
      help,
      samples: [["", value]],
    });
    return [
      gauge("cluster_release", "The release that this node serves", this.#served ?? 0),
      gauge("cluster_in_step", "1 if the last attempt to follow the cluster worked", Number(!this.#failure)),
    ];
  }

  async sweepSessions(): Promise<void> {
    await using transaction = await this.database.begin("write");
    await transaction.query`DELETE FROM copal_sessions WHERE expires_at <= ${Date.now()}`;
    await transaction.commit();
  }

  async leave(): Promise<void> {
    this.#hasLeft = true;
    await Promise.race([removeNode(this.database.query, this.#id).catch(() => {}), Bun.sleep(PATIENCE)]);
    await Promise.all([this.database.close(), this.users.close()]);
  }

  /** With nothing to serve and no prospect of it, a node ends rather than waits. */
  get #isShutOut(): boolean {
    return this.mirror.release === undefined && this.#failure instanceof DatabaseFailure && this.#failure.isLasting;
  }

  async #repeat(turns: Turns, pause: number): Promise<void> {
    for (; !this.#hasLeft; await Bun.sleep(pause)) await turns.next();
  }

  async #poll(): Promise<void> {
    try {
      const head = await readHead(this.database.query);
      this.users.isDatabaseDown = false;
      await this.users.updateCopy(head);
      const isDue = performance.now() - this.#checkedAt > SLOW_PAUSE;
      if (head.filesMark === this.#failedMark && !isDue) return;
      if (!this.mirror.holds(head) || (isDue && !this.mirror.isIntact())) await this.#update(head.filesMark);
      if (isDue) this.#checkedAt = performance.now();
      this.#noteFailure(undefined);
    } catch (error) {
      this.users.isDatabaseDown = error instanceof DatabaseFailure;
      this.#noteFailure(error);
    }
  }

  async #update(filesMark: string): Promise<void> {
    try {
      await this.mirror.update(this.database);
      await this.#serve();
      this.#failedMark = undefined;
    } catch (error) {
      if (!isOutage(error)) [this.#failedMark, this.#checkedAt] = [filesMark, performance.now()];
      throw error;
    }
  }

  async #serve(): Promise<void> {
    const { release } = this.mirror;
    if (release === undefined) return;
    await this.#server?.reloader.reload();
    this.#served = release;
    this.#log("INFO", `Serving release ${release} of the cluster at ${this.database.url.place}`);
    void this.#beats.next();
  }

  /** An outage is logged once, however its symptoms change. */
  #noteFailure(failure: unknown): void {
    const kindOf = (it: unknown): string => (isOutage(it) ? "outage" : describeError(it));
    const isNews = kindOf(failure) !== kindOf(this.#failure) && !this.#hasLeft;
    this.#failure = failure;
    if (!isNews || this.#isShutOut) return;
    const { release } = this.mirror;
    const meanwhile = release === undefined ? "is not ready" : `goes on serving release ${release}`;
    if (failure === undefined) this.#log("INFO", "In step with the cluster again");
    else this.#log("ERROR", `${describeError(failure)}. This node ${meanwhile}`);
  }

  /** The polls report an outage, so this need not. */
  async #beat(): Promise<void> {
    if (this.#hasLeft) return;
    const failure = isOutage(this.#failure) ? undefined : this.#failure;
    const [listener] = [...(this.#server?.listeners ?? []), ...(this.#server?.snapshot.configuration.listeners ?? [])];
    const report: NodeReport = {
      host: hostname(),
      root: this.mirror.root,
      port: listener?.port || null,
      version,
      release: this.#served ?? null,
      problem: failure === undefined ? null : describeError(failure),
    };
    try {
      await reportNode(this.database.query, this.#id, report);
      if (!this.#hasReported) await forgetNodes(this.database.query, this.#id, report);
      this.#hasReported = true;
    } catch (error) {
      if (!(error instanceof DatabaseFailure)) throw error;
    }
  }

  #warnOfStrays(): void {
    const [first, ...more] = this.mirror.strays();
    if (first === undefined) return;
    const files = more.length > 0 ? `${first} and ${more.length} more files` : first;
    this.#log(
      "WARNING",
      `The cluster does not have ${files} of ${this.mirror.root}, so other nodes may serve something else. ` +
        "Move them in with copal cluster import or copal deploy, or remove them",
    );
  }
}

function isOutage(failure: unknown): boolean {
  return failure instanceof DatabaseFailure && !failure.isLasting;
}
