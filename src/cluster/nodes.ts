import type { NodeStatus } from "../release/releases.ts";
import type { Query } from "./database.ts";

/** In milliseconds. */
export const HEARTBEAT_PAUSE = 1000;
/** A node that has been silent for this many seconds is not live. */
const SILENCE = 5;
const FORGOTTEN_AFTER = "1 hour";

/** What a node says of itself. */
export interface NodeReport {
  readonly host: string;
  readonly root: string;
  readonly port: number | null;
  /** Of copal. */
  readonly version: string;
  /** The one that it serves, which a new node does not have yet. */
  readonly release: number | null;
  /** Why it cannot get the newest. */
  readonly problem: string | null;
}

export async function reportNode(query: Query, id: string, node: NodeReport): Promise<void> {
  const { host, root, port, version, release, problem } = node;
  await query`
    INSERT INTO copal_nodes VALUES (${id}, ${host}, ${root}, ${port}, ${version}, ${release}, ${problem}, now())
    ON CONFLICT (id) DO UPDATE
    SET port = excluded.port, release = excluded.release, problem = excluded.problem, seen_at = now()`;
}

/** Forgets the node's earlier lives, and nodes that have long been gone. One that is alive comes back by itself. */
export async function forgetNodes(query: Query, id: string, { host, root }: NodeReport): Promise<void> {
  await query`
    DELETE FROM copal_nodes
    WHERE id <> ${id} AND (host = ${host} AND root = ${root} OR seen_at < now() - ${FORGOTTEN_AFTER}::interval)`;
}

export async function removeNode(query: Query, id: string): Promise<void> {
  await query`DELETE FROM copal_nodes WHERE id = ${id}`;
}

/** Times are the database's, so the nodes' clocks do not count. After its restart, all get a moment to come back. */
export async function listNodes(query: Query): Promise<NodeStatus[]> {
  const rows = await query<NodeReport & { newest: number; isLive: boolean; seen: Date }>`
    SELECT host, root, port, version, node.release, problem, head.release AS newest, seen_at AS seen,
      greatest(seen_at, pg_postmaster_start_time()) > now() - make_interval(secs => ${SILENCE}) AS "isLive"
    FROM copal_nodes AS node, copal_head AS head WHERE seen_at > now() - ${FORGOTTEN_AFTER}::interval
    ORDER BY host, port, root`;
  return rows.map(({ host, port, release, newest, isLive, seen, version, problem }) => ({
    name: port === null ? host : `${host}:${port}`,
    release: release ?? 0,
    isCurrent: release === newest,
    isLive,
    seen: seen.toISOString(),
    version,
    problem: problem ?? undefined,
  }));
}
