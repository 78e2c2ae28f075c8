import { readdirSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { type Assembly, isClutter, openAssembly, readAssembly } from "../assembly/assembly.ts";
import { MANIFEST } from "../assembly/manifest.ts";
import type { Limits } from "../limits.ts";
import { CopalError, messageOf, type Problems } from "../problem.ts";
import { diskFile, realPathOf } from "../volume/directory.ts";
import { folderOf } from "../volume/folder.ts";
import { statOf } from "../volume/stamp.ts";
import type { Volume } from "../volume/volume.ts";
import { changedRoot } from "./changed-root.ts";
import { readJournal, WORK_FOLDER } from "./journal.ts";
import type { Sources } from "./sources.ts";
import { type Mapping, readWebApps } from "./web-apps.ts";

/** Where a resource root's files come from. Names are relative to the root. Faults are reported, not thrown. */
export interface RootFiles {
  describe(name: string): string;
  /** The folders, archives and marks in a directory, sorted. */
  entries(directory: string): { readonly name: string; readonly isFolder: boolean }[];
  exists(name: string): boolean;
  assembly(name: string, owner: string | undefined): Promise<Assembly | undefined>;
  mappings(name: string): Promise<readonly Mapping[] | undefined>;
}

const ARCHIVE = /\.zip$/i;

/** An empty file named as an assembly plus this ending takes that build out of use. A rollback leaves one. */
export const WITHDRAWN = ".withdrawn";

export function rootOnDisk(root: string, sources: Sources, limits: Limits): RootFiles {
  sources.watchWhileLoading(resolve(root, WORK_FOLDER));
  const plain = plainRoot(root, sources, limits);
  try {
    const journal = readJournal(root);
    if (!journal) return plain;
    const files = new Map(journal.files.map(({ name, base64 }) => [name, Buffer.from(base64, "base64")]));
    return changedRoot(
      plain,
      { absent: new Set(journal.absent), files, assemblies: new Map() },
      limits,
      sources.problems,
    );
  } catch (error) {
    sources.problems.caught(error, { file: root });
    return plain;
  }
}

function plainRoot(root: string, sources: Sources, limits: Limits): RootFiles {
  const describe = (name: string): string => resolve(root, name);
  return {
    describe,
    entries(directory) {
      const path = describe(directory);
      sources.watch(path);
      return namesIn(path, sources.problems).flatMap((name) => {
        const isFolder = statOf(join(path, name))?.isDirectory() ?? false;
        return !isClutter(name) && (isFolder || ARCHIVE.test(name) || name.endsWith(WITHDRAWN))
          ? [{ name, isFolder }]
          : [];
      });
    },
    exists(name) {
      sources.watch(describe(name));
      return statOf(describe(name)) !== undefined;
    },
    assembly(name, owner) {
      const path = describe(name);
      return sources.load({
        kind: "assembly",
        path,
        also: ARCHIVE.test(name) ? [] : [join(path, MANIFEST)],
        read(problems) {
          refuseForeignHome(path, describe("homes"), owner);
          return openAssembly(path, owner, limits, problems);
        },
        close: (assembly) => assembly.volume.close(),
      });
    },
    mappings(name) {
      const path = describe(name);
      return sources.load({
        kind: "web-apps",
        path,
        read(problems) {
          const file = diskFile(path);
          if (!file) throw new CopalError("Not a regular file", { file: path });
          return readWebApps(file, limits, problems);
        },
      });
    },
  };
}

function namesIn(directory: string, problems: Problems): string[] {
  try {
    return statOf(directory) ? readdirSync(directory).sort() : [];
  } catch (error) {
    problems.error({ file: directory }, `Cannot list the folder: ${messageOf(error)}`);
    return [];
  }
}

function refuseForeignHome(path: string, homes: string, owner: string | undefined): void {
  const [home] = relative(realPathOf(homes) ?? homes, realPathOf(path) ?? path).split(sep);
  if (owner === undefined || home === undefined || home === owner || home.startsWith(".")) return;
  throw new CopalError(`This is a link into the home of ${home}, which ${owner} may not see`, { file: path });
}

/** A resource root inside a war. Its assemblies are folders, since an archive within an archive cannot be mounted. */
export function rootInVolume(volume: Volume, limits: Limits, problems: Problems): RootFiles {
  const attempt = async <Value>(name: string, read: () => Value): Promise<Value | undefined> => {
    try {
      return read();
    } catch (error) {
      problems.caught(error, { file: volume.describe(name) });
      return undefined;
    }
  };
  return {
    describe: (name) => volume.describe(name),
    entries: (directory) =>
      volume.subdirectories(directory).flatMap((name) => (isClutter(name) ? [] : [{ name, isFolder: true }])),
    exists: (name) => volume.isDirectory(name) || volume.file(name) !== undefined,
    assembly: (name, owner) => attempt(name, () => readAssembly(folderOf(volume, name), owner, limits, problems)),
    mappings: (name) =>
      attempt(name, () => {
        const file = volume.file(name);
        return file && readWebApps(file, limits, problems, volume.describe(name));
      }),
  };
}
