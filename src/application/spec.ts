import { bareIdentity } from "../assembly/identity.ts";
import { formatRange, type VersionRange } from "../assembly/versions.ts";
import type { Mount, MountedApplication } from "../routing/mount.ts";
import type { ResourceRoot } from "../routing/resource-root.ts";
import { uriKey } from "../routing/web-apps.ts";
import { stampOf } from "../volume/stamp.ts";
import type { ApplicationSpec, MappingSummary } from "./exchange.ts";

/** What an engine needs to run an application of a root. `id` names whose sessions they are. */
export function applicationSpec(root: ResourceRoot, application: MountedApplication, id: string): ApplicationSpec {
  const { account, name, assembly, imports, searchPath, stamp } = application;
  const context = `homes/${account}/context.xml`;
  const contextFile = root.files.exists(context) ? root.files.describe(context) : undefined;
  const mappings = root.mounts
    .filter((mount) => mount.account === account && mount.level === "home")
    .map(summaryOf)
    .sort((a, b) => (a.uri < b.uri ? -1 : 1));
  const revision = Bun.hash(JSON.stringify([name, stamp, mappings, contextFile && stampOf(contextFile)])).toString(36);
  return {
    id,
    revision,
    account,
    name,
    assembly: bareIdentity(assembly),
    imports: imports.map(bareIdentity),
    places: searchPath.locate(),
    mappings,
    contextFile,
  };
}

/**
 * Names a mount in a way that survives a deploy and holds on every node, so it has no build and no path in it.
 * `scope` tells apart further resource roots and global mapping files.
 */
export function mountId({ account, level, mapping, application }: Mount, scope: string): string {
  const parts = [scope, account, level, uriKey(mapping.uri), application?.assembly.basename, mapping.application];
  return parts.join("|");
}

function summaryOf({
  mapping: {
    uri,
    application,
    assembly: [wanted],
  },
}: Mount): MappingSummary {
  const written = (range: VersionRange | undefined): string => (range ? formatRange(range).replace("*", "") : "");
  return {
    uri,
    application,
    basename: wanted?.basename ?? "",
    interface: written(wanted?.interfaces[0]),
    build: written(wanted?.builds),
  };
}
