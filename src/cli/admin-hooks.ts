import { adminHooks } from "../admin/hooks.ts";
import type { ClusterNode } from "../cluster/node.ts";
import { logToStderr } from "../log.ts";
import type { OptionSpecs, OptionValues } from "./command.ts";
import { clusterUrlOf } from "./open-cluster.ts";
import type { SiteOptions } from "./site-options.ts";

export const ADMIN_OPTIONS = {
  "admin-host": {
    type: "text",
    value: "NAMES",
    help: "Host names, with commas between, under which the console is opened",
    environment: true,
  },
} as const satisfies OptionSpecs;

type Options = SiteOptions & Partial<OptionValues<typeof ADMIN_OPTIONS>> & { "cluster-url"?: string };

/** Sign-in and the admin port for `serve`, on this machine's users and releases or on a cluster's. */
export function adminHooksFor(options: Options, node?: ClusterNode): ReturnType<typeof adminHooks> {
  return adminHooks({
    log: logToStderr,
    hostNames: options["admin-host"]?.toLowerCase().match(/[^\s,]+/g) ?? [],
    async openUserStore(stateDirectory) {
      if (node) return node.users;
      if (options["cluster-url"]) {
        // A worker, whose main process is the node and keeps the copy for outages.
        const { ClusterDatabase } = await import("../cluster/database.ts");
        const { NodeUserStore } = await import("../cluster/node-users.ts");
        return new NodeUserStore(
          new ClusterDatabase(clusterUrlOf(options["cluster-url"])),
          stateDirectory,
          logToStderr,
        );
      }
      const { SqliteUserStore } = await import("../admin/users/sqlite-store.ts");
      return new SqliteUserStore(stateDirectory);
    },
    openReleases: async (configuration) => (await import("./open-releases.ts")).releasesOf(configuration, node),
  });
}
