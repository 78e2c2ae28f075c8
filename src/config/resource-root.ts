import type { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { ResourceRootConfig } from "./types.ts";

/** What the command line says, which beats the file. */
export interface Overrides {
  readonly root?: string;
  readonly port?: number;
  readonly address?: string;
  readonly hosted?: boolean;
  readonly directSearch?: boolean;
  readonly assemblyMappings?: boolean;
  readonly adminPort?: number;
  readonly adminAddress?: string;
  readonly state?: string;
}

export const ROOT_SETTINGS = ["resource-root", "mode", "direct-search", "assembly-mappings", "web-apps", "account"];

export function defaultRoot(path: string): ResourceRootConfig {
  return {
    path,
    mode: "self-hosted",
    directSearch: false,
    assemblyMappings: false,
    webAppsFile: undefined,
    account: undefined,
  };
}

/** An element's resource root, from its own settings and those around it. Relative paths start at `base`. */
export function resourceRootIn(block: Block, outer: ResourceRootConfig, base: string): ResourceRootConfig {
  const flag = (name: string): boolean | undefined => block.value(name, (setting) => setting.flag());
  return {
    path: block.last("resource-root")?.guard((setting) => setting.path(base)) ?? outer.path,
    mode: block.last("mode")?.guard((setting) => setting.choice("self-hosted", "hosted")) ?? outer.mode,
    directSearch: flag("direct-search") ?? outer.directSearch,
    assemblyMappings: flag("assembly-mappings") ?? outer.assemblyMappings,
    webAppsFile: block.last("web-apps")?.guard((setting) => setting.path(base)) ?? outer.webAppsFile,
    account: block.last("account")?.guard(accountOf) ?? outer.account,
  };
}

export function overridden(root: ResourceRootConfig, overrides: Overrides): ResourceRootConfig {
  const mode = overrides.hosted ? "hosted" : "self-hosted";
  return {
    ...root,
    path: overrides.root ?? root.path,
    mode: overrides.hosted === undefined ? root.mode : mode,
    directSearch: overrides.directSearch ?? root.directSearch,
    assemblyMappings: overrides.assemblyMappings ?? root.assemblyMappings,
  };
}

function accountOf(setting: Setting): string {
  const name = setting.textWithGroups();
  return /^[\p{L}\p{N}_][\p{L}\p{N}_.@-]*$/u.test(name) ? name : setting.refuse("the name of a folder in homes/");
}
