import { join } from "node:path";
import type { Location } from "../problem.ts";
import { accessLogIn } from "./access-log.ts";
import type { Deployed } from "./deploy.ts";
import { databasesIn, outboundIn } from "./grants.ts";
import { hostKey } from "./host-name.ts";
import { DOCUMENT_DIRECTORY, type Level, peekDirectory, ROOT_DIRECTORY, sharedDefaultsIn } from "./level.ts";
import { hostRegExpOf } from "./patterns.ts";
import { overridden, ROOT_SETTINGS, resourceRootIn } from "./resource-root.ts";
import { rulesIn } from "./rules.ts";
import { constraintsIn } from "./security.ts";
import { Block } from "./syntax/block.ts";
import { Expansion } from "./syntax/directives.ts";
import { afterDefaults, type Node } from "./syntax/node.ts";
import { type Gate, type Scope, withVariables } from "./syntax/scope.ts";
import type { Setting } from "./syntax/setting.ts";
import type { DatabaseGrant, HostConfig, OutboundGrant } from "./types.ts";
import { errorPagesIn } from "./web-app.ts";
import { WEB_APP_SOURCES, webAppsIn } from "./web-apps.ts";

/** All that the file says of one host. */
export interface HostDraft {
  readonly id: string;
  /** `host-default` and `web-app-default` elements. */
  readonly defaults: readonly Node[];
  readonly own: readonly Node[];
  /** What a `host-deploy` directory holds for it. */
  readonly deployed?: Deployed;
  readonly scope: Scope;
  readonly at: Location;
}

export interface HostReading {
  readonly host: HostConfig;
  /** What must exist for a regexp host to be made. */
  readonly directories: readonly string[];
  readonly databases: readonly DatabaseGrant[];
  readonly outbound: readonly OutboundGrant[];
}

export function readHost(draft: HostDraft, cluster: Level): HostReading {
  const { id, deployed, at } = draft;
  const gate: Gate = {};
  const { block, scope } = openHost(draft, cluster, gate);
  const declaredRoot = block.last(...ROOT_DIRECTORY)?.guard((setting) => setting.path(cluster.root));
  const root = declaredRoot ?? scope.directory;
  const ownDocuments = block.last(...DOCUMENT_DIRECTORY)?.guard((setting) => setting.path(root));
  const archive = deployed?.isDirectory === false ? deployed.path : undefined;
  const resourceRoot = resourceRootIn(block, cluster.resourceRoot, cluster.base);
  const databases = databasesIn(block, resourceRoot.account);
  const hasOwnRoot = declaredRoot !== undefined || deployed !== undefined;
  const inherited = cluster.documents ?? (cluster.declaresRoot ? root : undefined);
  const level: Level = {
    ...cluster,
    root,
    documents: ownDocuments ?? archive ?? (hasOwnRoot ? root : inherited),
    constraints: [...cluster.constraints, ...constraintsIn(block)],
    resourceRoot,
    webAppDefaults: [
      ...cluster.webAppDefaults,
      ...draft.defaults.filter(({ name }) => name === "web-app-default"),
      ...sharedDefaultsIn(block),
    ],
    databases: [...cluster.databases, ...databases.filter(({ accounts }) => accounts.length === 0)],
  };
  const isBare = block.all(...WEB_APP_SOURCES).length === 0;
  // Beside web-apps, `account` may be there only to say whose they are.
  const namesRoot =
    cluster.hasResourceRoot || block.all(...ROOT_SETTINGS).some(({ name }) => isBare || name !== "account");
  const servesDocuments = (ownDocuments ?? archive ?? cluster.documents) !== undefined;
  const webApps = webAppsIn(block, level, scope, at, servesDocuments);
  const mayUseDefault = resourceRoot.account !== undefined || (isBare && webApps.length === 0);
  const hasResourceRoot = namesRoot || (mayUseDefault && cluster.disk.kindOf(resourceRoot.path));
  const aliases = block.each("host-alias", (setting) => setting.words());
  const host = {
    id,
    aliases,
    keys: keysOf(draft, block),
    aliasPatterns: block.each("host-alias-regexp", hostRegExpOf),
    resourceRoot: hasResourceRoot ? overridden(resourceRoot, cluster.overrides) : undefined,
    webApps,
    rules: rulesIn(block),
    errorPages: errorPagesIn(block, cluster.errorPages),
    accessLog: accessLogIn(block, root) ?? cluster.accessLog,
    at,
  };
  const outbound = outboundIn(block, resourceRoot.account);
  block.all("regexp", "url-regexp");
  block.finish("host");
  if (isBare && !host.resourceRoot && webApps.length + host.rules.length === 0 && !gate.closed) {
    scope.reading.problems.warning(at, `The host "${id}" serves nothing: give it a resource-root or a <web-app>`);
  }
  const account = block.last("account")?.guard((setting) => setting.textWithGroups());
  const directories = [
    ownDocuments ?? declaredRoot ?? webApps.find((webApp) => webApp.id === "/")?.root,
    host.resourceRoot && join(host.resourceRoot.path, account ? `homes/${account}` : ""),
  ];
  return {
    host: { ...host, closed: gate.closed },
    directories: directories.filter((directory) => directory !== undefined),
    databases: databases.filter(({ accounts }) => accounts.length > 0),
    outbound,
  };
}

function openHost(
  { id, defaults, own, deployed, scope }: HostDraft,
  cluster: Level,
  gate: Gate,
): { block: Block; scope: Scope } {
  const nodes = afterDefaults(
    defaults.filter(({ name }) => name === "host-default"),
    own,
  );
  const name = scope.variables.get("host.regexp.0") ?? (id || "default");
  const named = withVariables(scope, { "host.id": id, "host.name": name, "host.hostName": name });
  const fallback = deployed?.isDirectory ? deployed.path : cluster.root;
  const directory = peekDirectory(nodes, ROOT_DIRECTORY, named, cluster.root) ?? fallback;
  const variables = { "host.root": directory, "host.rootDir": directory, "host.rootDirectory": directory };
  const expansion = new Expansion({ ...withVariables(named, variables), directory, gate }).add(nodes);
  return { block: new Block(expansion.settings), scope: expansion.scope };
}

function keysOf({ id, scope, at }: HostDraft, block: Block): string[] {
  const wordsOf = (setting: Setting): [string, Location][] => setting.words().map((word) => [word, setting.at]);
  const names = [...block.each("host-name", wordsOf), ...block.each("host-alias", wordsOf)];
  // A host that has only a `host-name` is not the default one. Resin 2 lets an id list several names.
  if (id !== "" || !block.last("host-name"))
    names.unshift(...id.split(/[\s,]+/).map((word): [string, Location] => [word, at]));
  const keys = names.flatMap(([name, where]) => {
    const key = hostKey(name.replace(/\/$/, ""));
    if (key === undefined)
      scope.reading.problems.error(where, `"${name}" is not a host name: write name, name:port or *.name`);
    return key ?? [];
  });
  return [...new Set(keys)];
}
