import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import type { ClusterNode } from "../cluster/node.ts";
import type { Configuration } from "../config/types.ts";
import { CopalError } from "../problem.ts";
import type { Releases } from "../release/releases.ts";
import type { OptionSpecs, OptionValues } from "./command.ts";
import { CLUSTER_OPTION, clusterNamedBy, openClusterReleases } from "./open-cluster.ts";
import { openServer, SERVER_OPTIONS } from "./open-server.ts";
import { progressBar } from "./progress-bar.ts";
import { readConfiguration, requireWhole, SITE_OPTIONS } from "./site-options.ts";

const { conf, root, state, hosted } = SITE_OPTIONS;

/** The options that say whose releases a command acts on. */
export const TARGET_OPTIONS = {
  root: { ...root, help: "The resource root (default: resource-root)" },
  conf,
  state,
  hosted,
  ...SERVER_OPTIONS,
  ...CLUSTER_OPTION,
} as const satisfies OptionSpecs;

export type TargetOptions = Partial<OptionValues<typeof TARGET_OPTIONS>>;

/** Use it with `await using`. */
export async function openReleases(options: TargetOptions): Promise<Releases> {
  const connection = await openServer(options);
  if (connection) {
    const { RemoteReleases } = await import("../admin/client/remote-releases.ts");
    return new RemoteReleases(connection, progressBar);
  }
  const configuration = requireWhole(readConfiguration(options));
  const cluster = clusterNamedBy(options);
  return await releasesOf(configuration, cluster);
}

/** Those of the cluster, by its URL or through a node, or else those of the configuration's own root. */
export async function releasesOf(
  configuration: Configuration,
  cluster: string | ClusterNode | undefined,
): Promise<Releases> {
  if (cluster) return await openClusterReleases(cluster, () => configuration);
  const { LocalStore } = await import("../release/local-store.ts");
  const { StoredReleases } = await import("../release/stored-releases.ts");
  return new StoredReleases(LocalStore.of(configuration), () => configuration);
}

/** A report on a root that is not there would read as if all were well. */
export function requireRoot({ root: path, server, "cluster-url": cluster }: TargetOptions): void {
  if (path !== undefined && !server && !cluster && !existsSync(path))
    throw new CopalError("The resource root does not exist", { file: path });
}

/** Who runs this command, for the history. A server goes by the token instead. */
export function localActor(): string {
  try {
    return process.env.COPAL_ACTOR || process.env.SUDO_USER || userInfo().username;
  } catch {
    return `uid ${process.getuid?.()}`;
  }
}
