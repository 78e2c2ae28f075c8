import type { Assembly } from "../assembly/assembly.ts";
import { identityOf } from "../assembly/identity.ts";
import type { View } from "./view.ts";

/** A use of one build by another, as one account runs it. */
export interface Use {
  readonly account: string | undefined;
  readonly importer: Assembly;
  readonly imported: Assembly;
}

/** The builds that these assemblies' own imports, and their applications', resolve to. */
export async function usesBy(view: View, importers: Iterable<Assembly>): Promise<Use[]> {
  const uses: Use[] = [];
  for (const importer of importers) {
    const account = importer.owner;
    const found = new Set((await view.applicationsOf(importer)).flatMap(({ imports }) => imports));
    for (const wanted of importer.imports) {
      const { chosen } = await view.root.resolver.resolve(wanted, account ?? "", importer);
      if (chosen && chosen !== importer) found.add(chosen);
    }
    for (const imported of found) uses.push({ account, importer, imported });
  }
  return uses;
}

/** The imports of all that is mounted, of each assembly's newest build, and of whatever those import in turn. */
export async function currentUses(view: View): Promise<Use[]> {
  const uses: Use[] = view.applications.flatMap(({ account, assembly, imports }) =>
    imports.map((imported) => ({ account, importer: assembly, imported })),
  );
  const importers = new Set([...view.newest, ...uses.map(({ imported }) => imported)]);
  for (const importer of importers) {
    for (const use of await usesBy(view, [importer])) {
      uses.push(use);
      importers.add(use.imported);
    }
  }
  return uses;
}

/** Those that are mounted, or imported by something in use. */
export function liveBuilds(view: View, uses: readonly Use[]): Set<Assembly> {
  const mounted = view.mounts.flatMap(({ application }) => application?.assembly ?? []);
  return new Set([...mounted, ...uses.map(({ imported }) => imported)]);
}

export function describeUser({ account, importer }: Use): string {
  return account === undefined ? identityOf(importer) : `${account}/${identityOf(importer)}`;
}
