import type { Limits } from "../limits.ts";
import type { Problems } from "../problem.ts";
import { folderOf } from "../volume/folder.ts";
import { openVolume } from "../volume/open.ts";
import type { Volume } from "../volume/volume.ts";
import { MANIFEST, type Manifest, readManifest } from "./manifest.ts";

/** The folder in which a monolithic assembly carries its imports, each in a folder of its own. */
export const BUNDLE = "assemblies";

export interface Assembly extends Manifest {
  /** The archive or folder, as messages name it. */
  readonly path: string;
  /** The account whose home holds it. A shared assembly has none. */
  readonly owner: string | undefined;
  readonly volume: Volume;
  /** The imports that it carries inside. */
  readonly bundled: readonly Assembly[];
}

/** Opens an archive or a folder as an assembly. The caller closes its volume. */
export async function openAssembly(
  path: string,
  owner: string | undefined,
  limits: Limits,
  problems: Problems,
): Promise<Assembly> {
  const volume = await openVolume(path, limits, problems);
  try {
    return readAssembly(unwrapped(volume), owner, limits, problems);
  } catch (error) {
    volume.close();
    throw error;
  }
}

export function readAssembly(volume: Volume, owner: string | undefined, limits: Limits, problems: Problems): Assembly {
  const read = (source: Volume, bundled: readonly Assembly[]): Assembly => ({
    ...readManifest(source, limits, problems),
    path: source.describe("").replace(/!?\/$/, ""),
    owner,
    volume: source,
    bundled,
  });
  const folders = volume.subdirectories(BUNDLE).map((name) => folderOf(volume, `${BUNDLE}/${name}`));
  const bundled = folders.filter((folder) => folder.file(MANIFEST)).map((folder) => read(folder, []));
  return read(volume, bundled);
}

/** Most tools, asked to zip a folder, put the folder itself in. */
function unwrapped(volume: Volume): Volume {
  if (volume.locator.kind !== "zip" || volume.file(MANIFEST)) return volume;
  const [only, another] = volume.subdirectories("").filter((name) => volume.file(`${name}/${MANIFEST}`));
  return only !== undefined && another === undefined ? folderOf(volume, only) : volume;
}

/** The names below `apps/`: each folder there, or the applications that lie deeper within it. */
export function applicationNames({ volume }: Assembly): string[] {
  const defined = volume.list("apps").flatMap((name) => /^apps\/(.+)\/application\.xml$/.exec(name)?.[1] ?? []);
  const covered = new Set(defined.map((name) => name.split("/")[0]));
  const others = volume.subdirectories("apps").filter((name) => !covered.has(name) && !isClutter(name));
  return [...defined, ...others].sort();
}

/** What version control, editors and copies in progress leave beside the real entries of a folder. */
export function isClutter(name: string): boolean {
  return name.startsWith(".") || name === "CVS" || name === "__MACOSX" || name === "lost+found";
}
