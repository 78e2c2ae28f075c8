import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { HistoryEntry, NodeStatus } from "../release/releases.ts";
import type { Change, ReleaseStore, StoreLock } from "../release/store.ts";
import { ClusterDatabase } from "./database.ts";
import { addHistory, readHistory } from "./history.ts";
import { Mirror } from "./mirror.ts";
import type { ClusterNode } from "./node.ts";
import { listNodes } from "./nodes.ts";
import { lockFiles, storeRelease } from "./repository.ts";
import type { ClusterUrl } from "./url.ts";

/** Releases in the cluster's database. Plans are made against a mirror of it. */
abstract class ClusterStore implements ReleaseStore {
  abstract readonly directory: string;

  constructor(protected readonly database: ClusterDatabase) {}

  abstract refresh(): Promise<void>;
  abstract [Symbol.asyncDispose](): Promise<void>;

  async lock(): Promise<StoreLock> {
    // The long part of the copying is done ahead, so that it holds nobody up.
    await this.refresh();
    const transaction = await this.database.begin("write");
    const { query } = transaction;
    try {
      await lockFiles(query);
      await this.refresh();
    } catch (error) {
      await transaction[Symbol.asyncDispose]();
      throw error;
    }
    const commit = async ({ add, write, remove, entry }: Change): Promise<void> => {
      await storeRelease(query, [...add, ...write.map(({ name, bytes }) => ({ name, source: bytes }))], remove);
      await addHistory(query, [entry]);
      await transaction.commit();
      await this.afterCommit();
    };
    return { commit, [Symbol.asyncDispose]: () => transaction[Symbol.asyncDispose]() };
  }

  async history(): Promise<HistoryEntry[]> {
    await using transaction = await this.database.begin("read");
    return (await readHistory(transaction.query)).reverse();
  }

  nodes(): Promise<NodeStatus[]> {
    return listNodes(this.database.query);
  }

  protected async afterCommit(): Promise<void> {}
}

/** For a command, which mirrors into a temporary folder. */
export class CommandStore extends ClusterStore {
  readonly directory = mkdtempSync(join(tmpdir(), "copal-cluster-"));
  readonly #mirror = new Mirror(this.directory, () => {});

  constructor(url: ClusterUrl) {
    super(new ClusterDatabase(url));
    for (const signal of ["SIGINT", "SIGTERM"] as const) process.once(signal, this.#interrupt);
  }

  refresh(): Promise<void> {
    return this.#mirror.update(this.database);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const signal of ["SIGINT", "SIGTERM"] as const) process.off(signal, this.#interrupt);
    await this.database.close();
    rmSync(this.directory, { recursive: true, force: true });
  }

  readonly #interrupt = (signal: NodeJS.Signals): void => {
    rmSync(this.directory, { recursive: true, force: true });
    process.kill(process.pid, signal);
  };
}

/** For a node's admin API, which plans against the root that it serves. */
export class NodeStore extends ClusterStore {
  directory: string;

  constructor(private readonly node: ClusterNode) {
    super(node.database);
    this.directory = node.mirror.root;
  }

  async refresh(): Promise<void> {
    const { node } = this;
    await node.refresh();
    // A plan that relied on a file of this node alone would fail on the others.
    const clean = node.mirror.strays().length > 0 && new Mirror(join(node.stateDirectory, "cluster", "root"), () => {});
    if (clean) await clean.update(this.database);
    this.directory = (clean || node.mirror).root;
  }

  async [Symbol.asyncDispose](): Promise<void> {}

  protected override afterCommit(): Promise<void> {
    return this.node.catchUp();
  }
}
