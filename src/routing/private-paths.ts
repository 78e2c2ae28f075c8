import { basename, dirname, join } from "node:path";
import type { Configuration, HostConfig } from "../config/types.ts";
import { realPathOf } from "../volume/directory.ts";

/** What no document root may expose: the configuration, keys, logs, resource roots, state and others' archives. */
export class PrivatePaths {
  readonly #paths = new Set<string>();
  readonly #byAncestor = new Map<string, Set<string>>();

  constructor({ files, stateDirectory, listeners, hosts, regexpHosts }: Configuration) {
    const keys = listeners.flatMap(({ certificates }) => certificates.map(({ keyFile }) => keyFile));
    for (const path of [...files, ...keys, stateDirectory]) this.#add(path);
    for (const host of hosts) this.addHost(host);
    for (const { sharedRoot } of regexpHosts) this.#add(sharedRoot?.path);
  }

  addHost({ resourceRoot, accessLog, webApps }: HostConfig): void {
    const servlets = webApps.flatMap(({ servletMappings }) => servletMappings.map(({ servlet }) => servlet));
    const roots = servlets.flatMap((servlet) => (servlet.kind === "dynamide" ? [servlet.resourceRoot] : []));
    for (const root of [resourceRoot, ...roots].filter((it) => !it?.inside)) {
      this.#add(root?.path);
      this.#add(root?.webAppsFile);
    }
    if (accessLog?.path !== "stdout") this.#add(accessLog?.path);
  }

  /** Marks what a web-app keeps from the document roots above its own `root`, and must still read itself. */
  addNested(root: string, path: string): void {
    this.#register(dirname(resolved(root)), resolved(path));
  }

  /** The real paths to hide from a document root. The set grows as further web-apps load. */
  hiddenFrom(directory: string): ReadonlySet<string> {
    const root = resolved(directory);
    const enclosing = ancestorsOf(root).find((path) => this.#paths.has(path));
    return enclosing === undefined ? this.#below(root) : new Set([enclosing]);
  }

  #add(path: string | undefined): void {
    if (path === undefined || this.#paths.has(path)) return;
    this.#paths.add(resolved(path));
    this.#register(dirname(resolved(path)), resolved(path));
  }

  #register(parent: string, path: string): void {
    for (const ancestor of ancestorsOf(parent)) this.#below(ancestor).add(path);
  }

  #below(directory: string): Set<string> {
    const paths = this.#byAncestor.get(directory) ?? new Set();
    this.#byAncestor.set(directory, paths);
    return paths;
  }
}

/** The real path, also of something that does not exist yet. */
function resolved(path: string): string {
  return realPathOf(path) ?? (dirname(path) === path ? path : join(resolved(dirname(path)), basename(path)));
}

/** The path itself, then each folder above it. */
function ancestorsOf(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...ancestorsOf(dirname(path))];
}
