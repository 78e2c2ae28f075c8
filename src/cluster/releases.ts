import { join, relative } from "node:path";
import type { Configuration, HostConfig } from "../config/types.ts";
import type { Releases } from "../release/releases.ts";
import type { ReleaseStore } from "../release/store.ts";
import { StoredReleases } from "../release/stored-releases.ts";
import { isWithin } from "../volume/directory.ts";

/** Plans against the store's copy of the cluster, as the hosts of the configuration would serve that. */
export function releasesIn(store: ReleaseStore, readConfiguration: () => Configuration): Releases {
  const moved = (host: HostConfig): HostConfig => {
    if (!host.resourceRoot) return host;
    const { path, webAppsFile: file } = host.resourceRoot;
    const webAppsFile = file && isWithin(file, path) ? join(store.directory, relative(path, file)) : file;
    return { ...host, resourceRoot: { ...host.resourceRoot, path: store.directory, webAppsFile } };
  };
  return new StoredReleases(store, () => {
    const configuration = readConfiguration();
    return { ...configuration, hosts: configuration.hosts.map(moved) };
  });
}
