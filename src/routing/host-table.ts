import { LRUCache } from "lru-cache";
import type { Authority } from "../config/host-name.ts";
import type { HostConfig, RegexpHost } from "../config/types.ts";
import type { Host } from "./host.ts";

export interface HostMatch {
  readonly host: Host | undefined;
  /** The name, wildcard or expression that matched. */
  readonly reason: string;
  /** A regexp host was tried. It comes and goes with its folder, so the answer holds only for a moment. */
  readonly isFleeting: boolean;
}

const MOST_MADE_HOSTS = 2000;
const MADE_HOST_LIFE = 1000;

/** Finds the host for a name: exact, then wildcard, then regular expression, then by port, then the default. */
export class HostTable {
  readonly #byKey = new Map<string, Host>();
  readonly #withPatterns: readonly Host[];
  #made: LRUCache<string, Promise<Omit<HostMatch, "isFleeting"> | undefined>> | undefined;

  constructor(
    readonly hosts: readonly Host[],
    private readonly regexpHosts: readonly RegexpHost[],
    private readonly load: (config: HostConfig) => Promise<Host>,
  ) {
    for (const host of hosts.toReversed()) for (const key of host.config.keys) this.#byKey.set(key, host);
    this.#withPatterns = hosts.filter(({ config }) => config.aliasPatterns.length > 0);
  }

  async find({ name, port }: Authority & { readonly port: number }): Promise<HostMatch> {
    const names = [`${name}:${port}`, name];
    for (let dot = name.indexOf("."); dot > 0; dot = name.indexOf(".", dot + 1)) {
      names.push(`*${name.slice(dot)}:${port}`, `*${name.slice(dot)}`);
    }
    const named = this.#byFirstKey(names) ?? this.#byPattern(names.slice(0, 2));
    if (named) return { ...named, isFleeting: false };
    const isFleeting = this.regexpHosts.length > 0;
    const made = isFleeting ? await this.#make(name, port) : undefined;
    const none = { host: undefined, reason: `no host has the name ${name}, and there is no default host` };
    return { ...(made ?? this.#byFirstKey([`:${port}`, ""]) ?? none), isFleeting };
  }

  #byFirstKey(keys: readonly string[]): Omit<HostMatch, "isFleeting"> | undefined {
    const key = keys.find((it) => this.#byKey.has(it));
    if (key === undefined) return undefined;
    return { host: this.#byKey.get(key), reason: key === "" ? "it is the default host" : `it answers to ${key}` };
  }

  #byPattern(names: readonly string[]): Omit<HostMatch, "isFleeting"> | undefined {
    for (const host of this.#withPatterns) {
      const pattern = host.config.aliasPatterns.find((it) => names.some((name) => it.test(name)));
      if (pattern) return { host, reason: `its alias ${pattern.source} matches` };
    }
    return undefined;
  }

  #make(name: string, port: number): Promise<Omit<HostMatch, "isFleeting"> | undefined> {
    this.#made ??= new LRUCache({ max: MOST_MADE_HOSTS, ttl: MADE_HOST_LIFE });
    const key = `${name}:${port}`;
    const made = this.#made.get(key) ?? this.#instantiate([name, key]);
    if (!this.#made.has(key)) this.#made.set(key, made);
    return made;
  }

  async #instantiate(names: readonly string[]): Promise<Omit<HostMatch, "isFleeting"> | undefined> {
    for (const regexpHost of this.regexpHosts) {
      for (const name of names) {
        const { host } = regexpHost.instantiate(name);
        if (host) return { host: await this.load(host), reason: `${regexpHost.regexp} matches ${name}` };
      }
    }
    return undefined;
  }
}
