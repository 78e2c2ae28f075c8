import { identityOf } from "../assembly/identity.ts";
import type { InstalledBuild, Query } from "./releases.ts";
import { isAskedFor } from "./shelf.ts";
import { currentUses, describeUser, liveBuilds, usesBy } from "./usage.ts";
import type { View } from "./view.ts";

/** Shared assemblies first, then each home, with the highest build of an assembly first. */
export async function listBuilds(view: View, query: Query): Promise<InstalledBuild[]> {
  const uses = await currentUses(view);
  const live = liveBuilds(view, uses);
  const isVisible = ({ account }: { account: string | undefined }): boolean =>
    account === undefined || account === (query.account ?? account);
  const importers = Map.groupBy(uses.filter(isVisible), ({ imported }) => imported);
  const mounts = Map.groupBy(view.mounts.filter(isVisible), ({ application }) => application?.assembly);
  const builds: InstalledBuild[] = [];
  for (const { name, assembly, isWithdrawn } of view.root.installed) {
    if (!isAskedFor(query, assembly.owner, assembly.basename)) continue;
    const uris = (mounts.get(assembly) ?? []).map(({ mapping, account, level }) =>
      mapping.isSandbox && level !== "global" ? `/~${account}${mapping.uri}` : mapping.uri,
    );
    builds.push({
      account: assembly.owner,
      basename: assembly.basename,
      interface: assembly.interface,
      build: assembly.build,
      path: name,
      kind: assembly.volume.locator.kind === "zip" ? "archive" : "folder",
      status: isWithdrawn ? "withdrawn" : live.has(assembly) ? "live" : "unused",
      uris: [...new Set(uris)],
      imports: (await usesBy(view, [assembly])).map(({ imported }) => identityOf(imported)),
      importedBy: [...new Set(importers.get(assembly)?.map(describeUser))],
    });
  }
  const order = (left = "", right = ""): number => left.localeCompare(right, "en");
  return builds.sort((a, b) => order(a.account, b.account) || order(a.basename, b.basename) || b.build - a.build);
}
