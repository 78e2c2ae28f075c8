import type { Assembly } from "../assembly/assembly.ts";
import type { Limits } from "../limits.ts";
import type { Problems } from "../problem.ts";
import { memoryFile } from "../volume/memory.ts";
import type { RootFiles } from "./root-files.ts";
import { readWebApps } from "./web-apps.ts";

/** By names relative to the root. */
export interface RootChanges {
  readonly absent: ReadonlySet<string>;
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** Whoever opened these closes them. */
  readonly assemblies: ReadonlyMap<string, Assembly>;
}

/** A root as it would be after some changes. */
export function changedRoot(base: RootFiles, changes: RootChanges, limits: Limits, problems: Problems): RootFiles {
  const { absent, files, assemblies } = changes;
  const added = [...files.keys(), ...assemblies.keys()];
  const below = (directory: string): string[] => added.filter((name) => `/${name}`.startsWith(`/${directory}/`));
  return {
    describe: (name) => base.describe(name),
    entries(directory) {
      const kept = base.entries(directory).filter(({ name }) => !absent.has(`${directory}/${name}`));
      const entries = new Map(kept.map((entry) => [entry.name, entry]));
      for (const path of below(directory)) {
        const [name = "", deeper] = path.slice(directory.length + 1).split("/");
        if (deeper !== undefined || !name.endsWith(".xml")) entries.set(name, { name, isFolder: deeper !== undefined });
      }
      return [...entries.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    },
    exists: (name) => added.includes(name) || (!absent.has(name) && base.exists(name)),
    assembly: async (name, owner) => assemblies.get(name) ?? (await base.assembly(name, owner)),
    async mappings(name) {
      const path = base.describe(name);
      const [, bytes] = files.entries().find(([changed]) => base.describe(changed) === path) ?? [];
      if (!bytes) return absent.has(name) ? undefined : await base.mappings(name);
      try {
        return readWebApps(memoryFile(path, bytes), limits, problems);
      } catch (error) {
        problems.caught(error, { file: path });
        return undefined;
      }
    },
  };
}
