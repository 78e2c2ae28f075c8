import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { identityOf } from "../assembly/identity.ts";
import { type LinkedApplication, linkApplication } from "../assembly/link.ts";
import type { Resolver } from "../assembly/resolver.ts";
import { giveWay } from "../give-way.ts";
import type { Limits } from "../limits.ts";
import { didYouMean } from "../suggest.ts";
import type { Sources } from "./sources.ts";
import type { Mapping } from "./web-apps.ts";

/** In order of precedence. */
export type MappingLevel = "global" | "home" | "assembly" | "direct";

/** A mapping, with the application that it names. */
export interface Mount {
  readonly mapping: Mapping;
  readonly level: MappingLevel;
  readonly account: string;
  /** Absent when the mapping names something that is not there. Its URI then answers 404. */
  readonly application: MountedApplication | undefined;
  /** Why the assembly's build was chosen, or why there is no application. */
  readonly reason: string;
}

export interface MountedApplication extends LinkedApplication {
  /** Differs whenever any file on the search path does. A static site's is "", as it is read afresh. */
  readonly stamp: string;
}

/** Each one goes through a whole assembly, so thousands of wrong entries would hold up the server. */
const MOST_SUGGESTIONS = 10;

/** Turns mappings into mounts, linking each application once however many URIs it has. */
export class Mounter {
  readonly #applications = new Map<string, Promise<MountedApplication>>();
  #suggestionsLeft = MOST_SUGGESTIONS;

  constructor(
    private readonly resolver: Resolver,
    private readonly sources: Sources,
    private readonly limits: Limits,
  ) {}

  /** `holder` is the assembly whose own file, or direct search, gave the mapping. */
  async mount(mapping: Mapping, level: MappingLevel, account: string, holder?: Assembly): Promise<Mount> {
    const { chosen, reason } = holder
      ? { chosen: holder, reason: "it holds the application" }
      : await this.#choose(mapping, account);
    const mount = { mapping, level, account, application: undefined, reason };
    if (!chosen) return mount;
    // macOS spells an accented name in another way than a text editor does.
    const written = mapping.application;
    const spellings = [written, written.normalize("NFC"), written.normalize("NFD")];
    const name = spellings.find((it) => chosen.volume.isDirectory(`apps/${it}`)) ?? written;
    if (chosen.volume.locator.kind === "directory") this.sources.watch(chosen.volume.describe(`apps/${name}`));
    if (chosen.volume.isDirectory(`apps/${name}`)) {
      return { ...mount, application: await this.link(account, chosen, name) };
    }
    const suggestion = this.#suggestionsLeft-- > 0 ? didYouMean(name, applicationNames(chosen)) : "";
    return { ...mount, reason: `${identityOf(chosen)} has no folder apps/${name}.${suggestion}` };
  }

  link(account: string, assembly: Assembly, name: string): Promise<MountedApplication> {
    const key = [account, assembly.path, name].join("\0");
    const application = this.#applications.get(key) ?? this.#link(account, assembly, name);
    this.#applications.set(key, application);
    return application;
  }

  async #link(account: string, assembly: Assembly, name: string): Promise<MountedApplication> {
    const { resolver, limits, sources } = this;
    await giveWay();
    const linked = await linkApplication({ account, assembly, name }, resolver, limits, sources.problems);
    if (linked.isStatic) return { ...linked, stamp: "" };
    const stamps = [assembly, ...linked.imports].map(({ path, volume: { locator } }) =>
      locator.kind === "directory" ? path + sources.watchTree(path) : path + locator.stamp,
    );
    return { ...linked, stamp: stamps.join("\0") };
  }

  async #choose({ assembly }: Mapping, account: string): Promise<{ chosen: Assembly | undefined; reason: string }> {
    const wanted = assembly.find((it) => this.resolver.registry.candidates(it, account).length > 0) ?? assembly[0];
    if (wanted) return await this.resolver.resolve(wanted, account);
    return { chosen: undefined, reason: "The entry has no <ASSEMBLY>: name one, such as com-acme-shop-1" };
  }
}
