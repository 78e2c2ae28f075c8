import type { ClusterNode } from "../cluster/node.ts";
import { type ClusterUrl, readClusterUrl } from "../cluster/url.ts";
import type { Configuration } from "../config/types.ts";
import { logToStderr } from "../log.ts";
import { CopalError, formatProblem, messageOf } from "../problem.ts";
import { type OptionSpecs, UsageError } from "./command.ts";

export const CLUSTER_OPTION = {
  "cluster-url": {
    type: "text",
    value: "URL",
    help: "The cluster's database, as postgres://USER:PASSWORD@HOST/DATABASE",
    environment: true,
  },
} as const satisfies OptionSpecs;

export function clusterUrlOf(text: string): ClusterUrl {
  try {
    return readClusterUrl(text);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** The resource root and the state directory that stand for a cluster on this machine. */
export function placesOf({ hosts, stateDirectory, isPartial, problems }: Configuration): {
  root: string;
  stateDirectory: string;
} {
  if (isPartial) throw new CopalError(problems.map(formatProblem).join("\n"));
  const root = hosts.find(({ resourceRoot }) => resourceRoot)?.resourceRoot?.path;
  if (root === undefined || stateDirectory === undefined)
    throw new CopalError("No host serves a resource root, which is what a cluster shares: name one with --root");
  return { root, stateDirectory };
}

export async function openNode(url: string, configuration: Configuration): Promise<ClusterNode> {
  const { ClusterNode } = await import("../cluster/node.ts");
  return new ClusterNode({ url: clusterUrlOf(url), ...placesOf(configuration), log: logToStderr });
}
