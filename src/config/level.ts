import { Problems } from "../problem.ts";
import type { Overrides } from "./resource-root.ts";
import { AUTHENTICATORS, LOGINS } from "./security.ts";
import type { Block } from "./syntax/block.ts";
import type { Node } from "./syntax/node.ts";
import type { Scope } from "./syntax/scope.ts";
import { Setting } from "./syntax/setting.ts";
import type { Disk } from "./syntax/source.ts";
import type { AccessLogConfig, DatabaseGrant, ErrorPage, ResourceRootConfig, SecurityConstraint } from "./types.ts";

/** What a cluster hands down to its hosts, and a host to its web-apps. */
export interface Level {
  readonly disk: Disk;
  readonly overrides: Overrides;
  /** The cluster's root directory, where the paths of resource roots start. */
  readonly base: string;
  readonly root: string;
  readonly declaresRoot: boolean;
  /** The document directory, if the file declares one. */
  readonly documents: string | undefined;
  readonly resourceRoot: ResourceRootConfig;
  readonly hasResourceRoot: boolean;
  /** Each as a `web-app-default`. */
  readonly webAppDefaults: readonly Node[];
  readonly databases: readonly DatabaseGrant[];
  readonly constraints: readonly SecurityConstraint[];
  readonly errorPages: readonly ErrorPage[];
  readonly accessLog: AccessLogConfig | undefined;
}

export const ROOT_DIRECTORY = ["root-directory", "root-dir"];
export const DOCUMENT_DIRECTORY = ["document-directory", "doc-dir", "app-dir"];

/** Settings of a web-app that Resin 1 and 2 let stand further out, where they hold for every web-app below. */
const SHARED = [
  ...[
    "welcome-file-list",
    "mime-mapping",
    "cache-mapping",
    "servlet",
    "filter",
    "filter-mapping",
    "path-mapping",
    ...AUTHENTICATORS,
  ],

  ...LOGINS,
];

export function sharedDefaultsIn(block: Block): Node[] {
  const children = block.all(...SHARED).map(({ node }) => node);
  return children[0] ? [{ name: "web-app-default", text: "", children, at: children[0].at }] : [];
}

/**
 * Each host or web-app (the first name) with the defaults written before it, as in Resin, and each deploy
 * directory (the other names) with all of them.
 */
export function withDefaults(
  block: Block,
  names: readonly string[],
  defaultNames: readonly string[],
): { readonly setting: Setting; readonly defaults: readonly Node[] }[] {
  const found: { setting: Setting; defaults: readonly Node[] }[] = [];
  const every = block.all(...defaultNames).map(({ node }) => node);
  let first: Setting | undefined;
  let defaults: readonly Node[] = [];
  for (const setting of block.all(...names, ...defaultNames)) {
    if (defaultNames.includes(setting.name)) {
      defaults = [...defaults, setting.node];
      if (first) setting.warn(`<${setting.name}> does not reach the <${first.name}> above it: move it up if it should`);
    } else if (setting.name === names[0]) {
      first ??= setting;
      found.push({ setting, defaults });
    } else {
      found.push({ setting, defaults: every });
    }
  }
  return found;
}

/** A directory that is needed before an element's imports can be read. Faults wait for the real reading. */
export function peekDirectory(
  nodes: readonly Node[],
  names: readonly string[],
  scope: Scope,
  base: string,
): string | undefined {
  const node = nodes.findLast(({ name }) => names.includes(name));
  const quiet = { ...scope, reading: { ...scope.reading, problems: new Problems() } };
  return node && new Setting(node, quiet).attempt((setting) => setting.path(base));
}
