import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { describeImport } from "../assembly/imports.ts";
import { giveWay } from "../give-way.ts";
import type { Problems } from "../problem.ts";
import type { Volume } from "../volume/volume.ts";
import type { MountedApplication } from "./mount.ts";
import type { ResourceRoot } from "./resource-root.ts";

/** Every application that is mounted, or lies in a home. Linking one reports its problems to the snapshot. */
export async function allApplications(root: ResourceRoot): Promise<MountedApplication[]> {
  const applications = new Set(root.mounts.flatMap(({ application }) => application ?? []));
  for (const assembly of root.registry.all) {
    const { owner } = assembly;
    if (owner === undefined) continue;
    for (const name of applicationNames(assembly)) applications.add(await root.mounter.link(owner, assembly, name));
  }
  return [...applications];
}

/** Reports the imports of an assembly that cannot be resolved, whether or not any application needs them yet. */
export async function checkImports(root: ResourceRoot, assembly: Assembly, problems: Problems): Promise<void> {
  for (const wanted of assembly.imports) {
    if (assembly.owner !== undefined) {
      const { chosen, reason } = await root.resolver.resolve(wanted, assembly.owner, assembly);
      if (!chosen) problems.error(wanted.at, reason);
    } else if (
      ["", ...root.accounts].every((account) => root.registry.candidates(wanted, account, assembly).length === 0)
    ) {
      problems.error(wanted.at, `Cannot resolve ${describeImport(wanted)}: no installed build matches. Install one`);
    }
  }
}

/** Reads every entry of an archive, to find those whose bytes are damaged. */
export async function verifyEntries(volume: Volume, problems: Problems): Promise<void> {
  if (volume.locator.kind !== "zip") return;
  for (const name of volume.list()) {
    await giveWay();
    try {
      // Asking for no bytes is enough: an entry is checked whole before its first chunk.
      for await (const _ of volume.file(name)?.chunks(0, 0) ?? []);
    } catch (error) {
      problems.caught(error, { file: volume.describe(name) });
    }
  }
}
