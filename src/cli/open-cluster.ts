import { resolve } from "node:path";
import type { UserStore } from "../admin/users/store.ts";
import type { Machine } from "../cluster/import.ts";
import type { ClusterNode } from "../cluster/node.ts";
import { type ClusterUrl, readClusterUrl } from "../cluster/url.ts";
import type { Configuration } from "../config/types.ts";
import { logToStderr } from "../log.ts";
import { messageOf } from "../problem.ts";
import type { Releases } from "../release/releases.ts";
import { wasTyped } from "./arguments.ts";
import { type OptionSpecs, UsageError } from "./command.ts";
import { requireWhole } from "./site-options.ts";

export const CLUSTER_OPTION = {
  "cluster-url": {
    type: "text",
    value: "URL",
    help: "The cluster's database, as postgres://USER:PASSWORD@HOST/DATABASE",
    environment: true,
  },
} as const satisfies OptionSpecs;

/** A flag beats a variable, so `--root` and `--state` never act on the cluster in COPAL_CLUSTER_URL. */
export function clusterNamedBy(options: { "cluster-url"?: string; root?: string; state?: string }): string | undefined {
  const url = options["cluster-url"];
  const isLocal = wasTyped("root", options.root) || wasTyped("state", options.state);
  return isLocal && !wasTyped("cluster-url", url) ? undefined : url;
}

export function clusterUrlOf(text: string): ClusterUrl {
  try {
    return readClusterUrl(text);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** The resource root and the state directory that stand for a cluster on this machine. */
export async function placesOf(configuration: Configuration): Promise<Machine> {
  requireWhole(configuration);
  const { onlyRootOf } = await import("../release/view.ts");
  return { root: onlyRootOf(configuration), stateDirectory: configuration.stateDirectory ?? resolve("state") };
}

export async function openNode(url: string, configuration: Configuration): Promise<ClusterNode> {
  const { ClusterNode } = await import("../cluster/node.ts");
  return new ClusterNode({ url: clusterUrlOf(url), ...(await placesOf(configuration)), log: logToStderr });
}

/** For a command, by its URL, or for the admin port of a node. */
export async function openClusterReleases(
  cluster: string | ClusterNode,
  readConfiguration: () => Configuration,
): Promise<Releases> {
  const { CommandStore, NodeStore } = await import("../cluster/release-store.ts");
  const { releasesIn } = await import("../cluster/releases.ts");
  const store = typeof cluster === "string" ? new CommandStore(clusterUrlOf(cluster)) : new NodeStore(cluster);
  return releasesIn(store, readConfiguration);
}

export async function openClusterUsers(url: string): Promise<UserStore> {
  const { ClusterDatabase } = await import("../cluster/database.ts");
  const { ClusterUserStore } = await import("../cluster/user-store.ts");
  return new ClusterUserStore(new ClusterDatabase(clusterUrlOf(url)));
}
