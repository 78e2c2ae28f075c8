import { didYouMean } from "../suggest.ts";
import { peekDirectory, ROOT_DIRECTORY } from "./level.ts";
import { Block } from "./syntax/block.ts";
import { Expansion } from "./syntax/directives.ts";
import { afterDefaults } from "./syntax/node.ts";
import { withVariables } from "./syntax/scope.ts";
import { Setting } from "./syntax/setting.ts";

export interface Selection {
  readonly clusterId?: string;
  readonly serverId?: string;
}

export interface Cluster {
  /** The settings of the file's top, of the cluster and of its server, in that order. */
  readonly block: Block;
  readonly self: Setting;
  readonly root: string;
}

/** What each generation calls the element that holds the hosts. */
const CONTAINERS = ["cluster", "http-server", "server"];

/** One process is one server of one cluster. This picks them, and flattens the levels down to the hosts. */
export function openCluster(top: Setting, selection: Selection): Cluster {
  if (!["resin", "caucho.com", ...CONTAINERS].includes(top.name)) {
    const hint = top.name === "web-app" ? ": this file belongs in a web-app's WEB-INF" : "";
    top.fail(`A host mapping file starts with <resin> or <caucho.com>, not <${top.name}>${hint}`);
  }
  const nodes = CONTAINERS.includes(top.name) ? [top.node] : top.node.children;
  const directory = peekDirectory(nodes, ROOT_DIRECTORY, top.scope, top.scope.directory) ?? top.scope.directory;
  const file = new Expansion({ ...top.scope, directory }).add(nodes);
  const outer = new Block(file.settings);

  const clusters = outer.last("cluster", "http-server") ? outer.all("cluster", "http-server") : outer.all("server");
  const cluster = choose(clusters, selection, top) ?? new Setting({ ...top.node, children: [] }, file.scope);

  const defaults = outer.all("cluster-default").map(({ node }) => node);
  const body = afterDefaults(defaults, cluster.node.children);
  const named = withVariables(cluster.scope, { "cluster.id": idOf(cluster) });
  const start = peekDirectory(body, ROOT_DIRECTORY, named, directory) ?? directory;
  const inner = new Expansion({ ...named, directory: start }).add(body);
  const root = new Block(inner.settings).last(...ROOT_DIRECTORY)?.guard((setting) => setting.path(directory)) ?? start;

  const settings = [...outer.settings.filter((setting) => !clusters.includes(setting)), ...inner.settings];
  const self = new Setting(cluster.node, inner.scope);
  const block = new Block([...settings, ...serverSettingsIn(new Block(settings), self, selection.serverId)]);
  // In Resin 3.0, a `cluster` inside the server lists servlet runners.
  block.all("server", "server-multi", "server-default", "cluster", "cluster-default");
  return { block, self, root };
}

function choose(clusters: readonly Setting[], { clusterId, serverId }: Selection, top: Setting): Setting | undefined {
  if (clusterId !== undefined)
    return clusters.find((cluster) => idOf(cluster) === clusterId) ?? missing(top, "cluster", clusterId, clusters);
  const holdsServer = ({ node, scope }: Setting): boolean =>
    node.children.some((child) => isServer(new Setting(child, scope), serverId));
  return clusters.find(holdsServer) ?? clusters[0];
}

function serverSettingsIn(cluster: Block, self: Setting, serverId: string | undefined): Setting[] {
  const servers = cluster.all("server", "server-multi");
  const asked = servers.find((server) => isServer(server, serverId ?? ""));
  if (serverId !== undefined && !asked && servers.length > 0) missing(self, "server", serverId, servers);
  const server = asked ?? servers[0];
  const scope = withVariables((server ?? self).scope, { "server.id": serverId ?? (server ? idOf(server) : "") });
  const defaults = cluster.all("server-default").map(({ node }) => node);
  const { settings } = new Expansion(scope).add(afterDefaults(defaults, server?.node.children ?? []));
  // A server's own address and port are for Resin's cluster protocol.
  return settings.filter(({ name }) => !["id", "id-prefix", "address", "address-list", "port"].includes(name));
}

function isServer(setting: Setting, id: string | undefined): boolean {
  if (setting.name === "server") return idOf(setting) === id;
  return setting.name === "server-multi" && id?.replace(/\d+$/, "0") === idOf(setting);
}

function idOf(setting: Setting): string {
  const id = setting.child("id", "id-prefix");
  const text = id?.attempt(() => id.optionalText()) ?? id?.written ?? "";
  return id?.name === "id-prefix" ? `${text}0` : text;
}

function missing(parent: Setting, kind: string, id: string, candidates: readonly Setting[]): never {
  const ids = candidates.map(idOf);
  const known = ids.map((each) => `"${each}"`).join(", ") || "none";
  return parent.fail(`There is no ${kind} "${id}": the file has ${known}.${didYouMean(id, ids)}`);
}
