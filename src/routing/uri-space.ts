import type { ResourceRootConfig } from "../config/types.ts";
import { formatLocation, type Problems } from "../problem.ts";
import type { Mount } from "./mount.ts";
import type { ResourceRoot } from "./resource-root.ts";
import { endOfSegment, type MountMatch, UriTable } from "./uri-table.ts";
import { uriKey } from "./web-apps.ts";

/** A table, and the offset and prefix at which a path is matched against it. */
type Attempt = readonly [table: UriTable | undefined, start: number, prefix: string];

/** One level's mounts, sorted for each way in which a host may serve them. Built once, however many hosts do. */
class Level {
  readonly whole: UriTable;
  readonly byAccount: ReadonlyMap<string, UriTable>;
  readonly #claims = new Map<Level, UriTable>();

  constructor(mounts: readonly Mount[]) {
    this.whole = new UriTable(mounts);
    const groups = Map.groupBy(mounts, ({ account }) => account);
    this.byAccount = new Map(groups.entries().map(([account, own]) => [account, new UriTable(own)]));
  }

  /** The URIs that accounts get unprefixed. One that two of them claim goes to neither. */
  claims(global: Level, problems: Problems): UriTable {
    const known = this.#claims.get(global);
    if (known) return known;
    const claimed = this.whole.mounts.filter(({ mapping }) => !mapping.isSandbox && !global.whole.has(mapping.uri));
    const groups = [...Map.groupBy(claimed, ({ mapping }) => uriKey(mapping.uri)).values()];
    for (const [first, ...rivals] of groups) if (first) for (const rival of rivals) report(first, rival, problems);
    const table = new UriTable(groups.filter((group) => group.length === 1).flat());
    this.#claims.set(global, table);
    return table;
  }
}

function report(first: Mount, rival: Mount, problems: Problems): void {
  const claim = `${rival.mapping.uri} is claimed by ${rival.account} here and by ${first.account}`;
  const advice = "Settle it in the global web-apps.xml, or add <SANDBOX>true</SANDBOX> to one entry";
  problems.error(
    rival.mapping.at,
    `Conflict: ${claim} in ${formatLocation(first.mapping.at)}, so neither gets it. ${advice}`,
  );
}

const levels = new WeakMap<readonly Mount[], Level>();
const accountIndexes = new WeakMap<ResourceRoot, ReadonlyMap<string, string>>();

function levelOf(mounts: readonly Mount[]): Level {
  const level = levels.get(mounts) ?? new Level(mounts);
  levels.set(mounts, level);
  return level;
}

/** The URIs of a resource root, as one host serves them. */
export class UriSpace {
  private constructor(
    readonly root: ResourceRoot,
    readonly config: ResourceRootConfig,
    private readonly global: Level,
    /** The homes' files, then the assemblies' if those count. */
    private readonly listed: readonly Level[],
    private readonly claims: readonly UriTable[],
    private readonly direct: Level | undefined,
  ) {}

  static async load(root: ResourceRoot, config: ResourceRootConfig, problems: Problems): Promise<UriSpace> {
    const global = levelOf(await root.globalMounts(config.webAppsFile));
    const listed = [levelOf(await root.accountMounts("home"))];
    if (config.assemblyMappings) listed.push(levelOf(await root.accountMounts("assembly")));
    const direct = config.directSearch ? levelOf(await root.accountMounts("direct")) : undefined;
    const takesClaims = config.mode === "self-hosted" && config.account === undefined;
    const claims = takesClaims ? listed.map((level) => level.claims(global, problems)) : [];
    return new UriSpace(root, config, global, listed, claims, direct);
  }

  /** The first level with a match wins. Entries for `/` get their turn only after all others. */
  match(path: string): MountMatch | undefined {
    const attempts = this.#attempts(path);
    for (const [table, start, prefix] of attempts) {
      const match = table?.match(path, start, prefix);
      if (match) return match;
    }
    for (const [table, start, prefix] of attempts.toSorted((left, right) => right[1] - left[1])) {
      const match = table?.matchRoot(path, start, prefix);
      if (match) return match;
    }
    return undefined;
  }

  #attempts(path: string): Attempt[] {
    const { account, mode } = this.config;
    const own = (name: string, start: number, prefix: string, among: readonly (Level | undefined)[]): Attempt[] =>
      among.map((level) => [level?.byAccount.get(name), start, prefix]);
    if (account !== undefined)
      return own(this.#account(account) ?? account, 0, "", [this.global, ...this.listed, this.direct]);

    const end = endOfSegment(path, 0);
    const isSandbox = path[1] === "~";
    const named = this.#account(path.slice(isSandbox ? 2 : 1, end));
    if (named !== undefined && isSandbox) return own(named, end, `/~${named}`, [...this.listed, this.direct]);
    const unprefixed = [this.global.whole, ...this.claims].map((table): Attempt => [table, 0, ""]);
    if (named === undefined) return unprefixed;
    return [...unprefixed, ...own(named, end, `/${named}`, [...(mode === "hosted" ? this.listed : []), this.direct])];
  }

  /** The account of that name, or else one whose name differs only in case. */
  #account(name: string): string | undefined {
    const { accounts } = this.root;
    const index =
      accountIndexes.get(this.root) ??
      new Map([...accounts.map((it) => [uriKey(it), it] as const), ...accounts.map((it) => [it, it] as const)]);
    accountIndexes.set(this.root, index);
    return index.get(name) ?? index.get(uriKey(name));
  }

  /** The paths at which this host serves a mount's application under the mount's URI, the plainest first. */
  pathsOf({ mapping, account, application }: Mount): string[] {
    const uri = mapping.uri === "/" ? "" : mapping.uri;
    const paths = ["", `/${account}`, `/~${account}`].map((prefix) => prefix + uri);
    return paths.filter((path) => {
      const match = this.match(`${path}/`);
      return match?.mountPath === path && match.mount.application === application;
    });
  }

  /** The mounts that this host may serve, in order of precedence. */
  get mounts(): readonly Mount[] {
    const { account } = this.config;
    return [this.global, ...this.listed, this.direct].flatMap((level) => {
      const table = account === undefined ? level?.whole : level?.byAccount.get(this.#account(account) ?? account);
      return table?.mounts ?? [];
    });
  }
}
