import type { Problems } from "../problem.ts";
import type { Assembly } from "./assembly.ts";
import { identityOf } from "./identity.ts";
import type { Import } from "./imports.ts";
import { includes } from "./versions.ts";

/** The one account that may import from every home. */
const SYSTEM_ACCOUNT = "dynamide";

type Shelf = Map<string, Assembly[]>;

/** The installed assemblies of a resource root, and which of them each account can see. */
export class Registry {
  readonly all: readonly Assembly[];
  readonly #shelves = new Map<string | undefined, Shelf>();

  /** Of two copies of one build in the same home, the earlier in `assemblies` is used. */
  constructor(
    assemblies: readonly Assembly[],
    readonly builtIn: Assembly,
    problems: Problems,
    /** Builds that were rolled back. Nothing runs on them, but open pages may still ask for their files. */
    private readonly withdrawn: readonly Assembly[] = [],
  ) {
    const firsts = new Map<string, Assembly>();
    for (const assembly of assemblies) {
      const key = `${assembly.owner ?? ""}/${identityOf(assembly)}`;
      const first = firsts.get(key);
      if (first) {
        const message = `${identityOf(assembly)} is installed twice, and ${first.path} is the copy in use`;
        problems.warning(assembly.at, `${message}. Remove one, or give this one a new build number`);
        continue;
      }
      firsts.set(key, assembly);
      const shelf: Shelf = this.#shelves.get(assembly.owner) ?? new Map();
      const builds = shelf.get(assembly.basename) ?? [];
      builds.push(assembly);
      this.#shelves.set(assembly.owner, shelf.set(assembly.basename, builds));
    }
    this.all = [...firsts.values()];
  }

  /** The assemblies of one home, or the shared ones. */
  ownedBy(owner: string | undefined): Assembly[] {
    return [...(this.#shelves.get(owner)?.values() ?? [])].flat();
  }

  /** The builds that an account can see: highest first, and its own ahead of others' copies of the same build. */
  buildsOf(basename: string, account: string): Assembly[] {
    const others = account === SYSTEM_ACCOUNT ? this.#shelves.keys() : [];
    const owners = new Set([account, undefined, ...others]);
    return byBuild([...owners].flatMap((owner) => this.#shelves.get(owner)?.get(basename) ?? []));
  }

  /** As `buildsOf`, and then the withdrawn builds. */
  everyBuildOf(basename: string, account: string): Assembly[] {
    const withdrawn = this.withdrawn.filter((it) => it.basename === basename && (it.owner ?? account) === account);
    return [...this.buildsOf(basename, account), ...withdrawn];
  }

  basenamesFor(account: string): string[] {
    return [account, undefined].flatMap((owner) => [...(this.#shelves.get(owner)?.keys() ?? [])]);
  }

  /** Every build that satisfies an import, best first. */
  candidates(wanted: Import, account: string, importer?: Assembly): Assembly[] {
    const sources = [byBuild(importer?.bundled ?? []), this.buildsOf(wanted.basename, account), [this.builtIn]];
    const matches = sources.flatMap((builds) => {
      const fitting = builds.filter((it) => it.basename === wanted.basename && includes(wanted.builds, it.build));
      return wanted.interfaces.flatMap((range) => fitting.filter((it) => includes(range, it.interface)));
    });
    return [...new Set(matches)];
  }
}

function byBuild(assemblies: readonly Assembly[]): Assembly[] {
  return assemblies.toSorted((left, right) => right.build - left.build);
}
