import type { Limits } from "../limits.ts";
import { Problems } from "../problem.ts";
import type { VolumeFile } from "../volume/volume.ts";
import { readWithinAllowance } from "../xml/allowance.ts";
import { childElements } from "../xml/element.ts";
import type { Assembly } from "./assembly.ts";
import { identityOf } from "./identity.ts";
import { applicationImports, type Import } from "./imports.ts";
import type { Resolution, Resolver } from "./resolver.ts";
import { type Place, type PlaceRole, SearchPath } from "./search-path.ts";

/** An application of an assembly, as one account runs it: with a build chosen for each import. */
export interface LinkedApplication {
  readonly account: string;
  /** The directory below `apps/`. */
  readonly name: string;
  readonly assembly: Assembly;
  /** Every import, the application's own first, whether or not it was resolved. */
  readonly resolutions: readonly Resolution[];
  /** The chosen builds, in the order in which they are searched. */
  readonly imports: readonly Assembly[];
  readonly searchPath: SearchPath;
  /** It has no application.xml, so it is files alone. */
  readonly isStatic: boolean;
  /** Its application.xml lists pages, or cannot be read, so the mount's own URL is not an index.html's to take. */
  readonly hasPages: boolean;
}

interface Declaration {
  readonly imports: readonly Import[];
  readonly hasPages: boolean;
  readonly problems: Problems;
}

/** An archive's entries outlive a reload, so this spares unchanged archives a second reading. */
const declarations = new WeakMap<VolumeFile, Declaration>();

export async function linkApplication(
  { account, assembly, name }: Pick<LinkedApplication, "account" | "assembly" | "name">,
  resolver: Resolver,
  limits: Limits,
  problems: Problems,
): Promise<LinkedApplication> {
  const file = assembly.volume.file(`apps/${name}/application.xml`) ?? assembly.volume.file("application.xml");
  const declaration = file && (declarations.get(file) ?? readDeclaration(file, limits));
  if (file && declaration) declarations.set(file, declaration);
  problems.add(...(declaration?.problems.all ?? []));

  const resolve = (imports: readonly Import[]): Promise<Resolution[]> =>
    Promise.all(imports.map((wanted) => resolver.resolve(wanted, account, assembly)));
  // Old applications name library builds that no longer exist. The built-in one must not displace the one they run on.
  const preferInstalled = async (resolution: Resolution): Promise<Resolution> => {
    const { builtIn } = resolver.registry;
    if (resolution.chosen !== builtIn) return resolution;
    const [{ chosen } = resolution] = await resolve(assembly.imports.filter((it) => it.basename === builtIn.basename));
    if (!chosen || chosen === builtIn) return resolution;
    return { ...resolution, chosen, reason: "no installed build matches, so the assembly's own import stands in" };
  };
  const own = await Promise.all((await resolve(declaration?.imports ?? [])).map(preferInstalled));
  const settled = new Set(own.flatMap(({ chosen }) => chosen?.basename ?? []));
  const inherited = await resolve(assembly.imports.filter(({ basename }) => !settled.has(basename)));
  const resolutions = [...own, ...inherited];
  for (const { wanted, chosen, reason } of resolutions) if (!chosen) problems.error(wanted.at, reason);

  const standIn = ({ wanted }: Resolution): Assembly | undefined =>
    inherited.find(({ chosen }) => chosen?.basename === wanted.basename)?.chosen;
  const chosen = resolutions.flatMap((resolution) => resolution.chosen ?? standIn(resolution) ?? []);
  const imports = [...new Set(chosen)].filter((imported) => imported !== assembly);
  warnOfIndirectImports(assembly, imports, problems);

  const searchPath = new SearchPath([
    placeIn(assembly, "application", `apps/${name}/`),
    placeIn(assembly, "assembly", ""),
    ...imports.map((imported) => placeIn(imported, "import", "")),
  ]);
  const hasPages = declaration?.hasPages ?? false;
  return { account, name, assembly, resolutions, imports, searchPath, isStatic: !file, hasPages };
}

function readDeclaration(file: VolumeFile, limits: Limits): Declaration {
  const problems = new Problems();
  try {
    const root = readWithinAllowance(file, { limits });
    const hasPages = childElements(root, "pages").some((pages) => childElements(pages, "page").length > 0);
    return { imports: applicationImports(root, problems), hasPages, problems };
  } catch (error) {
    problems.caught(error, { file: file.label });
    return { imports: [], hasPages: true, problems };
  }
}

function warnOfIndirectImports(assembly: Assembly, imports: readonly Assembly[], problems: Problems): void {
  const present = new Set([assembly, ...imports].map(({ basename }) => basename));
  for (const library of imports) {
    for (const { basename } of library.imports.filter((wanted) => !present.has(wanted.basename))) {
      const need = `${identityOf(library)} imports ${basename}, which is not on the search path`;
      problems.warning(assembly.at, `${need}. Imports are not transitive: import it here too`);
    }
  }
}

function placeIn(assembly: Assembly, role: PlaceRole, prefix: string): Place {
  return { role, assembly: identityOf(assembly), volume: assembly.volume, prefix };
}
