import { basename, dirname, join, resolve } from "node:path";
import { DEFAULT_LIMITS } from "../limits.ts";
import { CopalError, type Problem, Problems } from "../problem.ts";
import { accessLogIn } from "./access-log.ts";
import { type Cluster, openCluster, type Selection } from "./cluster.ts";
import { contextsOf } from "./context.ts";
import { databasesIn, outboundIn } from "./grants.ts";
import { hostsIn } from "./hosts.ts";
import { DOCUMENT_DIRECTORY, type Level, ROOT_DIRECTORY, sharedDefaultsIn } from "./level.ts";
import { listenersIn } from "./listeners.ts";
import { operationIn } from "./operation.ts";
import { defaultRoot, type Overrides, ROOT_SETTINGS, resourceRootIn } from "./resource-root.ts";
import { rulesIn } from "./rules.ts";
import { constraintsIn } from "./security.ts";
import { Block } from "./syntax/block.ts";
import { readNode } from "./syntax/directives.ts";
import { reportIgnored } from "./syntax/ignored.ts";
import type { Node } from "./syntax/node.ts";
import type { Environment, Gate, Reading, Scope } from "./syntax/scope.ts";
import { Setting } from "./syntax/setting.ts";
import { Disk } from "./syntax/source.ts";
import type { Configuration } from "./types.ts";
import { errorPagesIn } from "./web-app.ts";

export interface LoadOptions extends Selection {
  readonly file?: string;
  readonly environment?: Environment;
  readonly overrides?: Overrides;
}

type Meaning = Omit<Configuration, "files" | "watched" | "isPartial" | "problems" | "secureOrigins">;

/** Never throws: all that is wrong is in `problems`. Without a file, one default host serves the root. */
export function loadConfiguration(options: LoadOptions = {}): Configuration {
  const file = options.file === undefined ? undefined : resolve(options.file);
  const { root = file ? undefined : "resource-root", state } = options.overrides ?? {};
  const overrides = { ...options.overrides, root: root && resolve(root), state: state && resolve(state) };
  const [disk, problems] = [new Disk(), new Problems()];
  const environment = options.environment ?? process.env;
  const reading: Reading = {
    source: disk,
    environment,
    limits: DEFAULT_LIMITS,
    problems,
    ignored: new Map(),
    isPartial: false,
  };
  const scope = topScope(file, reading, options.serverId);
  const empty: Node = { name: "resin", text: "", children: [], at: { file: file ?? "command line" } };
  const read = (top: Setting, selection: Selection): Meaning =>
    meaningOf(openCluster(top, selection), disk, selection.serverId, overrides);
  let meaning: Meaning;
  try {
    meaning = file ? read(new Setting(readTop(file, reading), scope), options) : read(new Setting(empty, scope), {});
  } catch (error) {
    problems.caught(error, empty.at);
    reading.isPartial = true;
    const quiet = { ...scope, reading: { ...reading, problems: new Problems() } };
    meaning = { ...read(new Setting(empty, quiet), {}), hosts: [] };
  }
  reportIgnored(reading);
  const { databases, secureOrigins } = contextsOf(meaning.hosts, reading);
  return {
    ...meaning,
    databases: [...meaning.databases, ...databases],
    secureOrigins,
    files: [...disk.files],
    watched: [...disk.watched],
    isPartial: reading.isPartial,
    problems: inReadingOrder(problems.all),
  };
}

function inReadingOrder(problems: readonly Problem[]): Problem[] {
  const byFile = Map.groupBy(problems, ({ file }) => file);
  return [...byFile.values()].flatMap((list) => list.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)));
}

function readTop(path: string, reading: Reading): Node {
  const file = reading.source.file(path);
  if (!file) throw new CopalError("The host mapping file does not exist: check the path given to --conf");
  return readNode(file, reading);
}

function topScope(file: string | undefined, reading: Reading, serverId: string | undefined): Scope {
  const folder = file ? dirname(file) : process.cwd();
  const directory = basename(folder) === "conf" ? dirname(folder) : folder;
  const roots =
    "resin.root resin.home resin.rootDir resin.rootDirectory resinHome resin-home server.root server.rootDir serverRoot server-root";
  const variables = new Map(roots.split(" ").map((name) => [name, directory]));
  for (const name of ["resin.id", "resin.serverId", "server.id", "serverId"]) variables.set(name, serverId ?? "");
  return { reading, variables, directory, imports: file ? [{ path: file, at: { file } }] : [] };
}

function meaningOf(cluster: Cluster, disk: Disk, serverId: string | undefined, overrides: Overrides): Meaning {
  const { self, root } = cluster;
  // A guard of the cluster's that cannot be honoured closes every host.
  const gate: Gate = {};
  const block = new Block(
    cluster.block.settings.map(({ node, scope }) => new Setting(node, { ...scope, gate })),
    cluster.block,
  );
  const databases = databasesIn(block);
  const level: Level = {
    disk,
    overrides,
    base: root,
    root,
    declaresRoot: block.last(...ROOT_DIRECTORY) !== undefined,
    documents: block.last(...DOCUMENT_DIRECTORY)?.guard((setting) => setting.path(root)),
    resourceRoot: resourceRootIn(block, defaultRoot(join(root, "resource-root")), root),
    hasResourceRoot: overrides.root !== undefined || block.all(...ROOT_SETTINGS).length > 0,
    webAppDefaults: sharedDefaultsIn(block),
    databases: databases.filter(({ accounts }) => accounts.length === 0),
    constraints: constraintsIn(block),
    errorPages: errorPagesIn(block),
    accessLog: accessLogIn(block, root),
  };
  const { hosts, regexpHosts } = hostsIn(block, self, level);
  const meaning = {
    ...operationIn(block, root, overrides),
    listeners: listenersIn(block, root, serverId, overrides),
    rules: rulesIn(block),
    databases: [...databases.filter(({ accounts }) => accounts.length > 0), ...hosts.flatMap((host) => host.databases)],
    outbound: [...outboundIn(block), ...hosts.flatMap((host) => host.outbound)],
  };

  block.finish(self.name);
  return {
    ...meaning,
    hosts: hosts.map(({ host }) => ({ ...host, closed: gate.closed ?? host.closed })),
    regexpHosts: gate.closed ? [] : regexpHosts,
  };
}
