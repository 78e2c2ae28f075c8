import { relative } from "node:path";
import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { loadConfiguration } from "../config/load.ts";
import type { Configuration, ResourceRootConfig } from "../config/types.ts";
import { prepareSite } from "../http/site.ts";
import type { Limits } from "../limits.ts";
import { CopalError, type Problem, Problems } from "../problem.ts";
import { changedRoot, type RootChanges } from "../routing/changed-root.ts";
import { checkImports } from "../routing/check.ts";
import type { Mount, MountedApplication } from "../routing/mount.ts";
import { GLOBAL_WEB_APPS, type Installed, type ResourceRoot } from "../routing/resource-root.ts";
import type { Snapshot } from "../routing/snapshot.ts";
import type { UriSpace } from "../routing/uri-space.ts";

/** A resource root as `serve` would load it, now or after a planned change. */
export class View {
  /** Those that are mounted, and those of each home's newest builds. */
  readonly applications: MountedApplication[] = [];
  readonly root: ResourceRoot;
  readonly spaces: readonly UriSpace[];

  private constructor(readonly snapshot: Snapshot) {
    this.root = snapshot.roots[0] as ResourceRoot;
    this.spaces = snapshot.hosts.flatMap(({ space }) => space ?? []);
  }

  static async of(snapshot: Snapshot): Promise<View> {
    const view = new View(snapshot);
    const applications = new Set(view.mounts.flatMap(({ application }) => application ?? []));
    for (const assembly of view.newest) {
      await checkImports(view.root, assembly, snapshot.sources.problems);
      for (const application of await view.applicationsOf(assembly)) applications.add(application);
    }
    view.applications.push(...applications);
    return view;
  }

  get limits(): Limits {
    return this.snapshot.configuration.limits;
  }

  get problems(): Problem[] {
    return this.snapshot.problems;
  }

  /** Direct search serves every build, so it says nothing of which are in use. */
  get mounts(): Mount[] {
    return this.root.mounts.filter(({ level }) => level !== "direct");
  }

  /** The highest build of each assembly of each home, and of each shared one. */
  get newest(): Assembly[] {
    const groups = Map.groupBy(this.root.registry.all, ({ owner, basename }) => `${owner ?? ""}/${basename}`);
    return [...groups.values()].map((builds) => builds.reduce((top, it) => (it.build > top.build ? it : top)));
  }

  /** The global mapping file that deploys write: the usual one, unless no host reads it. */
  get globalFile(): string {
    const files = this.spaces.map(({ config }) => config.webAppsFile);
    return files.includes(undefined) || !files[0] ? GLOBAL_WEB_APPS : this.nameOf(files[0]);
  }

  /** Every copy of an assembly in one home, or among the shared ones. The highest build is first. */
  builds(owner: string | undefined, basename: string): Installed[] {
    return this.root.installed
      .filter(({ assembly }) => assembly.owner === owner && assembly.basename === basename)
      .sort((a, b) => b.assembly.build - a.assembly.build);
  }

  applicationsOf(assembly: Assembly): Promise<MountedApplication[]> {
    const { owner } = assembly;
    if (owner === undefined) return Promise.resolve([]);
    return Promise.all(applicationNames(assembly).map((name) => this.root.mounter.link(owner, assembly, name)));
  }

  nameOf(path: string): string {
    return relative(this.root.files.describe(""), path);
  }
}

/** Loads views of one root, and closes them all. */
export class Viewer implements AsyncDisposable {
  readonly #site: ReturnType<typeof prepareSite>;
  readonly #snapshots: Snapshot[] = [];
  #changes: RootChanges | undefined;
  #problems = new Problems();

  constructor(directory: string, configuration: Configuration) {
    const narrowed = servingOnly(directory, configuration);
    this.#site = prepareSite({
      readConfiguration: () => narrowed,
      dev: false,
      clusterUrl: undefined,
      log() {},
      overlay: (files) => (this.#changes ? changedRoot(files, this.#changes, narrowed.limits, this.#problems) : files),
    });
  }

  async view(changes?: RootChanges): Promise<View> {
    [this.#changes, this.#problems] = [changes, new Problems()];
    const snapshot = await this.#site.loader.load(this.#snapshots[0]);
    this.#snapshots.push(snapshot);
    snapshot.sources.problems.add(...this.#problems.all);
    return await View.of(snapshot);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const snapshot of this.#snapshots) snapshot.release();
    await this.#site.engines.close();
  }
}

function rootsOf({ hosts, regexpHosts }: Configuration): ResourceRootConfig[] {
  const servlets = hosts.flatMap(({ webApps }) => webApps.flatMap(({ servletMappings }) => servletMappings));
  const inServlets = servlets.flatMap(({ servlet }) => (servlet.kind === "dynamide" ? [servlet.resourceRoot] : []));
  const shared = regexpHosts.flatMap(({ sharedRoot }) => sharedRoot ?? []);
  return [...hosts.flatMap(({ resourceRoot }) => resourceRoot ?? []), ...shared, ...inServlets].filter(
    ({ inside }) => !inside,
  );
}

export function onlyRootOf(configuration: Configuration): string {
  const [only, ...others] = new Set(rootsOf(configuration).map(({ path }) => path));
  if (only !== undefined && others.length === 0) return only;
  const found = only === undefined ? "no resource root" : `several resource roots (${[only, ...others].join(", ")})`;
  throw new CopalError(`The host mapping file names ${found}: choose one with --root`);
}

/** One bare host for each way in which the configuration serves the root. */
function servingOnly(directory: string, configuration: Configuration): Configuration {
  const plain = loadConfiguration({ overrides: { root: directory } }).hosts;
  const ways = rootsOf(configuration).filter(({ path }) => path === directory);
  const distinct = [...new Map(ways.map((way) => [JSON.stringify(way), way])).values()];
  const hosts = distinct.flatMap((resourceRoot) => plain.map((host) => ({ ...host, resourceRoot })));
  return { ...configuration, hosts: hosts.length > 0 ? hosts : plain, regexpHosts: [], problems: [], isPartial: false };
}
