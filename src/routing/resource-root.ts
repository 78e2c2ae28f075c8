import { basename } from "node:path";
import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { identityOf, isAccountName } from "../assembly/identity.ts";
import { MANIFEST } from "../assembly/manifest.ts";
import { Registry } from "../assembly/registry.ts";
import { type MonitorServices, Resolver } from "../assembly/resolver.ts";
import { giveWay } from "../give-way.ts";
import type { Limits } from "../limits.ts";
import { type Mount, Mounter } from "./mount.ts";
import { type RootFiles, rootInVolume, WITHDRAWN } from "./root-files.ts";
import type { Sources } from "./sources.ts";
import { type Mapping, uriKey, WEB_APPS } from "./web-apps.ts";

export const GLOBAL_WEB_APPS = `homes/${WEB_APPS}`;

export interface RootServices {
  readonly sources: Sources;
  readonly limits: Limits;
  readonly builtIn: Assembly;
  readonly monitors: MonitorServices;
  /** The mappings that worked in the previous snapshot, by `mappingKey`. */
  readonly lastGood: ReadonlyMap<string, Mapping>;
}

/** One copy of a build, under its name relative to the root. */
export interface Installed {
  readonly name: string;
  readonly assembly: Assembly;
  readonly isWithdrawn: boolean;
}

export function mappingKey({ at, uri }: Mapping): string {
  return `${at.file}\0${uriKey(uri)}`;
}

/** The accounts, assemblies and mapping files of one resource root, which any number of hosts may share. */
export class ResourceRoot {
  readonly resolver: Resolver;
  readonly mounter: Mounter;
  /** Those of every mapping file that was asked for. */
  readonly mounts: Mount[] = [];
  readonly #loads = new Map<string, Promise<Mount[]>>();

  private constructor(
    readonly files: RootFiles,
    readonly accounts: readonly string[],
    readonly installed: readonly Installed[],
    readonly registry: Registry,
    private readonly services: RootServices,
  ) {
    this.resolver = new Resolver(registry, services.monitors);
    this.mounter = new Mounter(this.resolver, services.sources, services.limits);
  }

  static async load(files: RootFiles, services: RootServices): Promise<ResourceRoot> {
    const { problems } = services.sources;
    const homes = files.entries("homes").flatMap(({ name, isFolder }) => (isFolder ? [name] : []));
    for (const name of homes.filter((home) => !isAccountName(home))) {
      const message = "The home is skipped: an account's name has letters, digits and dashes only";
      problems.warning({ file: files.describe(`homes/${name}`) }, message);
    }
    const accounts = homes.filter(isAccountName);
    const installed: Installed[] = [];
    for (const owner of [undefined, ...accounts]) {
      const names = new Set(assemblyNames(files, owner));
      for (const name of names.values().filter((it) => !it.endsWith(WITHDRAWN))) {
        await giveWay();
        const assembly = await files.assembly(name, owner);
        if (assembly) installed.push({ name, assembly, isWithdrawn: names.has(name + WITHDRAWN) });
      }
    }
    const those = (withdrawn: boolean): Assembly[] =>
      installed.filter(({ isWithdrawn }) => isWithdrawn === withdrawn).map(({ assembly }) => assembly);
    const registry = new Registry(those(false), services.builtIn, problems, those(true));
    return new ResourceRoot(files, accounts, installed, registry, services);
  }

  /** The mounts of a global mapping file. */
  globalMounts(file = GLOBAL_WEB_APPS): Promise<Mount[]> {
    return this.#once(`global\0${file}`, async () => {
      const mappings = (await this.files.mappings(file)) ?? [];
      for (const { at } of mappings.filter(({ home }) => home === undefined)) {
        this.services.sources.problems.error(at, `An entry of ${basename(file)} needs a <HOME>: name the account`);
      }
      const mounts: Mount[] = [];
      for (const it of mappings) if (it.home) mounts.push(await this.#mountListed(it, "global", it.home));
      return mounts;
    });
  }

  /** The mounts of every account at one level. */
  accountMounts(level: "home" | "assembly" | "direct"): Promise<Mount[]> {
    return this.#once(level, async () => {
      const mounts: Mount[][] = [];
      for (const account of this.accounts) {
        if (level === "home") mounts.push(await this.#homeMounts(account));
        else mounts.push(await (level === "assembly" ? this.#assemblyMounts(account) : this.#directMounts(account)));
      }
      return mounts.flat();
    });
  }

  #once(key: string, load: () => Promise<Mount[]>): Promise<Mount[]> {
    const record = (mounts: Mount[]): Mount[] => {
      for (const mount of mounts) {
        if (!mount.application) this.services.sources.problems.error(mount.mapping.at, cannotServe(mount));
        this.mounts.push(mount);
      }
      return mounts;
    };
    const mounts = this.#loads.get(key) ?? load().then(record);
    this.#loads.set(key, mounts);
    return mounts;
  }

  async #homeMounts(account: string): Promise<Mount[]> {
    const mappings = (await this.files.mappings(`homes/${account}/${WEB_APPS}`)) ?? [];
    for (const { at, home } of mappings.filter((it) => it.home !== undefined && it.home !== account)) {
      this.services.sources.problems.warning(at, `<HOME>${home}</HOME> is ignored: this file belongs to ${account}`);
    }
    const mounts: Mount[] = [];
    for (const mapping of mappings) mounts.push(await this.#mountListed(mapping, "home", account));
    return mounts;
  }

  /** An entry edited to name what is not installed, or not yet, goes on serving what it named before. */
  async #mountListed(mapping: Mapping, level: "global" | "home", account: string): Promise<Mount> {
    const mount = await this.mounter.mount(mapping, level, account);
    const earlier = mount.application ? undefined : this.services.lastGood.get(mappingKey(mapping));
    if (!earlier || (level === "global" && earlier.home !== account)) return mount;
    const { application, assembly } = earlier;
    const kept = await this.mounter.mount({ ...mapping, application, assembly }, level, account);
    if (!kept.application) return mount;
    this.services.sources.problems.error(mapping.at, cannotServe(mount));
    this.services.sources.problems.info(mapping.at, `${mapping.uri} keeps its last good mapping`);
    return kept;
  }

  /** Of an assembly's builds the highest counts, and of two assemblies the first by name. */
  async #assemblyMounts(account: string): Promise<Mount[]> {
    const { limits, sources } = this.services;
    const byName = this.registry.ownedBy(account).sort((a, b) => a.basename.localeCompare(b.basename, "en"));
    const mounts = new Map<string, Mount>();
    for (const builds of Map.groupBy(byName, (it) => it.basename).values()) {
      const assembly = builds.reduce((highest, it) => (it.build > highest.build ? it : highest));
      if (assembly.volume.locator.kind === "directory") sources.watch(assembly.volume.describe(WEB_APPS));
      for (const mapping of (await rootInVolume(assembly.volume, limits, sources.problems).mappings(WEB_APPS)) ?? []) {
        const first = mounts.get(uriKey(mapping.uri))?.mapping.at.file;
        if (first)
          sources.problems.error(mapping.at, `Conflict: ${mapping.uri} is also mapped in ${first}, which wins`);
        else mounts.set(uriKey(mapping.uri), await this.mounter.mount(mapping, "assembly", account, assembly));
      }
    }
    return [...mounts.values()];
  }

  async #directMounts(account: string): Promise<Mount[]> {
    const mounts: Mount[] = [];
    for (const assembly of this.registry.ownedBy(account)) {
      if (assembly.volume.locator.kind === "directory") this.services.sources.watch(assembly.volume.describe("apps"));
      for (const application of applicationNames(assembly)) {
        const uri = `/${identityOf(assembly)}/apps/${application}`;
        const flags = { isSecure: false, isSandbox: true };
        const mapping = { uri, application, assembly: [], home: account, ...flags, at: assembly.at };
        mounts.push(await this.mounter.mount(mapping, "direct", account, assembly));
      }
    }
    return mounts;
  }
}

/** A home holds other things too, so a folder that lies directly in it counts only if it has a manifest. */
function assemblyNames(files: RootFiles, owner: string | undefined): string[] {
  const below = (directory: string): { name: string; isFolder: boolean }[] =>
    files.entries(directory).map(({ name, isFolder }) => ({ name: `${directory}/${name}`, isFolder }));
  if (owner === undefined) return below("assemblies").map(({ name }) => name);
  const direct = below(`homes/${owner}`).filter(
    ({ name, isFolder }) => !isFolder || files.exists(`${name}/${MANIFEST}`),
  );
  return [...below(`homes/${owner}/assemblies`), ...direct].map(({ name }) => name);
}

function cannotServe({ mapping, reason }: Mount): string {
  return `${mapping.uri} cannot be served as mapped. ${reason}`;
}
