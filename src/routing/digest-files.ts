import { LRUCache } from "lru-cache";
import type { Assembly } from "../assembly/assembly.ts";
import { digestOfChunks, parseDigestPath } from "../assembly/digest-path.ts";
import type { LinkedApplication } from "../assembly/link.ts";
import type { Registry } from "../assembly/registry.ts";
import { DiskFile } from "../volume/directory.ts";
import { isSafeName, type VolumeFile } from "../volume/volume.ts";
import type { Inquiry } from "./inquiry.ts";

const entryDigests = new WeakMap<VolumeFile, Promise<string>>();
/** A folder gives a new object for each look at a file, so those are remembered by name and stamp. */
const diskDigests = new LRUCache<string, Promise<string>>({ max: 1024 });

/** The file that `getInclude` handed out at this path, in the running builds or in any other installed one. */
export async function findByDigest(
  application: LinkedApplication,
  registry: Registry,
  path: string,
  inquiry: Inquiry,
): Promise<VolumeFile | undefined> {
  const { digest, names = [] } = parseDigestPath(path) ?? {};
  if (digest === undefined) return undefined;
  const current = names.flatMap((name) => application.searchPath.find(name) ?? []);
  const builds = relatedBuilds(application, registry);
  if (builds.some(({ volume }) => volume.locator.kind === "directory")) inquiry.markFleeting();
  const places = names.filter(isSafeName).flatMap((name) => [`apps/${application.name}/${name}`, name]);
  const others = builds.values().flatMap(({ volume }) => places.flatMap((name) => volume.file(name) ?? []));
  for (const files of [current, others]) {
    for (const file of files) if ((await digestOf(file)) === digest) return file;
  }
  return undefined;
}

/** A page that was opened before a deploy or a rollback still names the files of the builds it came from. */
function relatedBuilds({ account, assembly, imports }: LinkedApplication, registry: Registry): Assembly[] {
  const own = [assembly, ...registry.everyBuildOf(assembly.basename, account)];
  const basenames = new Set([...imports, ...own.flatMap((build) => build.imports)].map(({ basename }) => basename));
  const imported = [...basenames].flatMap((basename) => registry.everyBuildOf(basename, account));
  return [...new Set([...own, ...own.flatMap(({ bundled }) => bundled), ...imported, registry.builtIn])];
}

function digestOf(file: VolumeFile): Promise<string> {
  const key = file instanceof DiskFile ? `${file.label}\0${file.stamp}` : undefined;
  const known = key === undefined ? entryDigests.get(file) : diskDigests.get(key);
  if (known) return known;
  const digest = digestOfChunks(file.chunks());
  if (key === undefined) entryDigests.set(file, digest);
  else diskDigests.set(key, digest);
  // A failure may pass, so it is not remembered.
  digest.catch(() => (key === undefined ? entryDigests.delete(file) : diskDigests.delete(key)));
  return digest;
}
