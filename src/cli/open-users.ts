import type { UserStore } from "../admin/users/store.ts";
import type { Users } from "../admin/users/users.ts";
import type { OptionSpecs, OptionValues } from "./command.ts";
import { CLUSTER_OPTION, clusterNamedBy, openClusterUsers } from "./open-cluster.ts";
import { openServer, SERVER_OPTIONS } from "./open-server.ts";
import { readConfiguration, requireWhole, SITE_OPTIONS } from "./site-options.ts";

const { conf, root, state } = SITE_OPTIONS;

/** The options that say whose users a command acts on. */
export const USER_TARGET_OPTIONS = {
  state,
  conf,
  root,
  ...SERVER_OPTIONS,
  ...CLUSTER_OPTION,
} as const satisfies OptionSpecs;

type Options = Partial<OptionValues<typeof USER_TARGET_OPTIONS>>;

/** Use it with `await using`. */
export async function openUsers(options: Options): Promise<{ users: Users } & AsyncDisposable> {
  const connection = await openServer(options);
  if (connection) {
    const { RemoteUsers } = await import("../admin/client/remote-users.ts");
    return { users: new RemoteUsers(connection), [Symbol.asyncDispose]: async () => undefined };
  }
  const { StoredUsers } = await import("../admin/users/stored-users.ts");
  const store = await openStore(options);
  return { users: new StoredUsers(store), [Symbol.asyncDispose]: () => store.close() };
}

async function openStore(options: Options): Promise<UserStore> {
  const cluster = clusterNamedBy(options);
  if (cluster) return await openClusterUsers(cluster);
  const { stateDirectory = "" } = requireWhole(readConfiguration(options));
  const { SqliteUserStore } = await import("../admin/users/sqlite-store.ts");
  return new SqliteUserStore(stateDirectory);
}
