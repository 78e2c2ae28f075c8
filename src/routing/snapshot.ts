import { type Assembly, readAssembly } from "../assembly/assembly.ts";
import type { MonitorServices } from "../assembly/resolver.ts";
import type { Configuration, HostConfig, ResourceRootConfig } from "../config/types.ts";
import { DEFAULT_LIMITS } from "../limits.ts";
import { type Problem, Problems } from "../problem.ts";
import { folderOf } from "../volume/folder.ts";
import { statOf } from "../volume/stamp.ts";
import type { Volume } from "../volume/volume.ts";
import { type Host, loadHost } from "./host.ts";
import { HostTable } from "./host-table.ts";
import type { RoutingSettings } from "./inquiry.ts";
import { allowingLoneAssembly } from "./lone-assembly.ts";
import { LookupCache } from "./lookup-cache.ts";
import { PrivatePaths } from "./private-paths.ts";
import { mappingKey, ResourceRoot, type RootServices } from "./resource-root.ts";
import { type RootFiles, rootInVolume, rootOnDisk } from "./root-files.ts";
import type { Sources } from "./sources.ts";
import { UriSpace } from "./uri-space.ts";
import type { WebAppServices } from "./web-app.ts";

/** The parts of the cache limit that hold answers. The rest holds the files' bytes. */
export const LOOKUP_SHARE = 1 / 16;

export interface SnapshotOptions {
  readonly builtIn: Volume;
  readonly monitors: MonitorServices;
  readonly dev: boolean;
  /** Lets a caller load a root as it would be after a change, such as a deploy. */
  readonly overlay?: (files: RootFiles) => RootFiles;
}

const builtIns = new WeakMap<Volume, Assembly>();

/** The configuration, assemblies and route tables at one moment. A reload builds another and swaps one reference. */
export class Snapshot {
  readonly routing: RoutingSettings;
  readonly roots: ResourceRoot[] = [];
  hostTable = new HostTable([], [], (config) => this.#loadMadeHost(config));
  readonly #roots = new Map<string, Promise<ResourceRoot>>();
  readonly #services: WebAppServices;
  readonly #rootServices: RootServices;
  #holders = 1;

  private constructor(
    readonly configuration: Configuration,
    readonly sources: Sources,
    private readonly options: SnapshotOptions,
    lastGood: RootServices["lastGood"],
  ) {
    const { limits, listeners, secureOrigins } = configuration;
    const securePort = listeners.find(({ certificates }) => certificates.length > 0)?.port ?? 443;
    this.routing = {
      lookups: new LookupCache(limits.cacheSize * LOOKUP_SHARE),
      dev: options.dev,
      securePort,
      secureOrigins,
    };
    const privatePaths = new PrivatePaths(configuration);
    this.#services = {
      sources,
      limits,
      privatePaths,
      loadSpace: (config, documents) => this.#loadSpace(config, documents),
    };

    const builtIn =
      builtIns.get(options.builtIn) ?? readAssembly(options.builtIn, undefined, DEFAULT_LIMITS, new Problems());
    builtIns.set(options.builtIn, builtIn);
    this.#rootServices = { sources, limits, builtIn, monitors: options.monitors, lastGood };
  }

  /** Never fails for a fault in a file: see `problems`. The caller releases the snapshot. */
  static async load(
    configuration: Configuration,
    sources: Sources,
    options: SnapshotOptions,
    lastGood: RootServices["lastGood"],
  ): Promise<Snapshot> {
    const snapshot = new Snapshot(configuration, sources, options, lastGood);
    const hosts: Host[] = [];
    for (const config of configuration.hosts) hosts.push(await loadHost(config, snapshot.#services));
    for (const { sharedRoot } of configuration.regexpHosts)
      if (sharedRoot) await snapshot.#loadSpace(sharedRoot, undefined);
    snapshot.hostTable = new HostTable(hosts, configuration.regexpHosts, (config) => snapshot.#loadMadeHost(config));
    sources.forgetPrevious();
    return snapshot;
  }

  get hosts(): readonly Host[] {
    return this.hostTable.hosts;
  }

  get problems(): Problem[] {
    return this.sources.problems.all;
  }

  /** What the next snapshot needs of this one. It must not get the whole, or each would keep all before it alive. */
  get workingMappings(): RootServices["lastGood"] {
    const working = this.roots.flatMap(({ mounts }) => mounts).filter((mount) => mount.application);
    return new Map(working.map(({ mapping }) => [mappingKey(mapping), mapping]));
  }

  /** Keeps the archives open for a request, even if a reload comes first. */
  retain(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders === 0) this.sources.close();
  }

  /** Any visitor can have a regexp host made, so what it names but is not there must leave no trace. */
  #loadMadeHost(config: HostConfig): Promise<Host> {
    const exists = (path: string | undefined): boolean => path !== undefined && statOf(path) !== undefined;
    const webApps = config.webApps.map((webApp) => (exists(webApp.root) ? webApp : { ...webApp, root: undefined }));
    const resourceRoot = exists(config.resourceRoot?.path) ? config.resourceRoot : undefined;
    if (resourceRoot) this.#services.privatePaths.addHost({ ...config, accessLog: undefined });
    return loadHost({ ...config, webApps, resourceRoot }, this.#services);
  }

  async #loadSpace(config: ResourceRootConfig, documents: Volume | undefined): Promise<UriSpace | undefined> {
    const { sources, limits } = this.#services;
    const volume = config.inside && documents && folderOf(documents, config.path);
    if (config.inside && !volume) return undefined;
    if (volume?.locator.kind === "directory") sources.watchTree(volume.describe(""));
    const files = volume
      ? rootInVolume(volume, limits, sources.problems)
      : allowingLoneAssembly(rootOnDisk(config.path, sources, limits), sources, limits);
    const key = files.describe("");
    const root = this.#roots.get(key) ?? this.#loadRoot(this.options.overlay?.(files) ?? files, config.inside);
    this.#roots.set(key, root);
    return await UriSpace.load(await root, config, sources.problems);
  }

  async #loadRoot(files: RootFiles, isInside = false): Promise<ResourceRoot> {
    if (!files.exists("")) {
      const message = "The resource root does not exist. Create it, or name another with --root or resource-root";
      this.sources.problems.error({ file: files.describe("") }, message);
    }
    const { log, runScript } = this.options.monitors;
    // The accounts inside a web-app are named by its author, so their monitors stay out of the real accounts' engines.
    const monitors: MonitorServices = {
      log,
      runScript: (owner, ...question) => runScript(isInside ? undefined : owner, ...question),
    };
    const root = await ResourceRoot.load(files, { ...this.#rootServices, monitors });
    this.roots.push(root);
    return root;
  }
}
