import { formatLocation, Problems } from "../problem.ts";
import { deployedBy } from "./deploy.ts";
import { type HostDraft, type HostReading, readHost } from "./host.ts";
import { hostKey } from "./host-name.ts";
import { type Level, peekDirectory, ROOT_DIRECTORY, withDefaults } from "./level.ts";
import { hostRegExpOf } from "./patterns.ts";
import { Block } from "./syntax/block.ts";
import { REHEARSAL } from "./syntax/directives.ts";
import type { Node } from "./syntax/node.ts";
import { type Scope, withVariables } from "./syntax/scope.ts";
import { Setting } from "./syntax/setting.ts";
import { Disk } from "./syntax/source.ts";
import type { RegexpHost } from "./types.ts";
import { WEB_APP_SOURCES } from "./web-apps.ts";

const NO_HOST = { host: undefined, watched: [], problems: [] };
const DEFAULTS = ["host-default", "web-app-default"];

/** A cluster's hosts: those that it declares, then those that it deploys. `self` is the cluster's element. */
export function hostsIn(
  cluster: Block,
  self: Setting,
  level: Level,
): { hosts: HostReading[]; regexpHosts: RegexpHost[] } {
  const declared: HostDraft[] = [];
  const deployed: HostDraft[] = [];
  const regexpHosts: RegexpHost[] = [];
  for (const { setting, defaults } of withDefaults(cluster, ["host", "host-deploy"], DEFAULTS)) {
    setting.attempt(() => {
      if (setting.name === "host-deploy") return deployed.push(...deployedDrafts(setting, defaults, level));
      const { node, scope, at } = setting;
      const draft = { id: setting.child("id")?.text() ?? "", defaults, own: node.children, scope, at };
      const regexp = setting.child("regexp", "url-regexp");
      return regexp ? regexpHosts.push(regexpHostOf(regexp, draft, level)) : declared.push(draft);
    });
  }
  // Resin 1 and 2 let the default host's settings stand in `http-server` itself.
  const loose = cluster.all(...WEB_APP_SOURCES, "servlet-mapping").map(({ node }) => node);
  const index = declared.findIndex(({ id }) => hostKey(id) === "");
  const existing = declared[index];
  const hasNoHosts = cluster.all("host", "host-deploy").length === 0;
  if (existing) declared[index] = { ...existing, own: [...loose, ...existing.own] };
  else if (hasNoHosts || cluster.last(...WEB_APP_SOURCES) || (self.name === "http-server" && level.documents)) {
    const defaults = cluster.all(...DEFAULTS).map(({ node }) => node);
    declared.push({ id: "", defaults, own: loose, scope: self.scope, at: self.at });
  }
  const hosts = merged([...declared, ...deployed], level).map((draft) => readHost(draft, level));
  reportShadowed(hosts, self.scope.reading.problems);
  return { hosts, regexpHosts };
}

function deployedDrafts(setting: Setting, outer: readonly Node[], { root, disk }: Level): HostDraft[] {
  const block = Block.of(setting);
  const defaults = [...outer, ...block.all(...DEFAULTS).map(({ node }) => node)];
  const pattern = block.last("host-name");
  const drafts = deployedBy(setting, block, root, disk).flatMap((deployed) => {
    const scope = withVariables(setting.scope, { "host.name": deployed.name, name: deployed.name });
    const name = pattern ? new Setting(pattern.node, scope).text() : deployed.name;
    if (hostKey(name) !== undefined) {
      return { id: deployed.name === "default" ? "" : name, defaults, own: [], deployed, scope, at: setting.at };
    }
    setting.warn(`${deployed.path} is skipped, since "${name}" is not a host name`);
    return [];
  });
  block.finish(setting.name);
  return drafts;
}

/** Declarations of one name are one host if their root directories are the same. */
function merged(drafts: readonly HostDraft[], { root }: Level): HostDraft[] {
  const byIdentity = new Map<string, HostDraft>();
  for (const draft of drafts) {
    const directory = draft.deployed?.path ?? peekDirectory(draft.own, ROOT_DIRECTORY, draft.scope, root) ?? root;
    const name = draft.id || draft.own.find((node) => node.name === "host-name")?.text || "";
    const identity = `${hostKey(name) ?? name} ${directory}`;
    const earlier = byIdentity.get(identity);
    const defaults = [...new Set([...(earlier?.defaults ?? []), ...draft.defaults])];
    byIdentity.set(identity, earlier ? { ...earlier, defaults, own: [...earlier.own, ...draft.own] } : draft);
  }
  return [...byIdentity.values()];
}

function reportShadowed(hosts: readonly HostReading[], problems: Problems): void {
  const owners = new Map<string, HostReading["host"]>();
  for (const { host } of hosts) {
    for (const key of host.keys) {
      const owner = owners.getOrInsert(key, host);
      const name = key === "" ? "The default host" : `The name "${key}"`;
      if (owner !== host)
        problems.warning(host.at, `${name} is already declared at ${formatLocation(owner.at)}, which wins`);
    }
  }
}

function regexpHostOf(setting: Setting, draft: HostDraft, level: Level): RegexpHost {
  const regexp = hostRegExpOf(setting);
  // Each reading has a record of its own, so that requests for made-up names leave nothing behind.
  const read = (scope: Scope, groups: readonly (string | undefined)[], id: string): HostReading & { disk: Disk } => {
    const disk = new Disk();
    const variables = groups.flatMap((group, index) =>
      [`host.regexp.${index}`, `regexp.${index}`, `host${index}`].map((name) => [name, group ?? ""]),
    );
    const own = { ...withVariables(scope, Object.fromEntries(variables)), reading: { ...scope.reading, source: disk } };
    return { ...readHost({ ...draft, id, scope: own }, { ...level, disk }), disk };
  };
  const rehearse = (name: string): ReturnType<typeof read> =>
    read(withVariables(draft.scope, { [REHEARSAL]: true }), Array(10).fill(name), name);
  const rehearsal = rehearse("name");
  const [root, other] = [
    rehearsal.host.resourceRoot,
    rehearsal.host.resourceRoot && rehearse("other").host.resourceRoot,
  ];
  const isShared = root?.path === other?.path && root?.webAppsFile === other?.webAppsFile;
  for (const file of rehearsal.disk.files) level.disk.file(file);
  if (rehearsal.databases.length + rehearsal.outbound.length > 0) {
    setting.warn("Grants to accounts are ignored in a regexp host: write <database> and <outbound> outside it");
  }
  return {
    regexp: setting.text(),
    id: draft.id,
    aliases: rehearsal.host.aliases,
    webAppIds: rehearsal.host.webApps.map(({ id }) => id),
    sharedRoot: isShared ? root : undefined,
    at: draft.at,
    instantiate(name) {
      const groups = regexp.exec(name);
      if (!groups || groups.some((group) => /^\.+$|[/\\]/.test(group ?? ""))) return NO_HOST;
      const problems = new Problems();
      const reading = { ...draft.scope.reading, problems, ignored: new Map() };
      const { host, directories, disk } = read({ ...draft.scope, reading }, groups, name);
      const watched = directories.concat([...disk.watched]);
      if (!directories.every((directory) => disk.kindOf(directory))) return { ...NO_HOST, watched };
      return { host, watched, problems: problems.all };
    },
  };
}
