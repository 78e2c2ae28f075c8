import { join } from "node:path";
import type { Location } from "../problem.ts";
import { contextPathOf, webAppsDeployedBy } from "./deploy.ts";
import { DOCUMENT_DIRECTORY, type Level, peekDirectory, ROOT_DIRECTORY, withDefaults } from "./level.ts";
import { resourceRootIn } from "./resource-root.ts";
import { rulesIn } from "./rules.ts";
import { constraintsBelow } from "./shared-constraints.ts";
import { Block } from "./syntax/block.ts";
import { Expansion } from "./syntax/directives.ts";
import { DESCRIPTORS } from "./syntax/imports.ts";
import { afterDefaults, type Node } from "./syntax/node.ts";
import { type Gate, type Scope, withVariables } from "./syntax/scope.ts";
import type { Setting } from "./syntax/setting.ts";
import type { WebAppConfig } from "./types.ts";
import { blankWebApp, withSettings } from "./web-app.ts";

/** All that a host says of one context path. */
interface Draft {
  readonly id: string;
  readonly defaults: readonly Node[];
  readonly own: readonly Node[];
  /** What a deploy directory holds for it. */
  readonly deployed?: string;
  readonly scope: Scope;
  readonly at: Location;
}

export const WEB_APP_SOURCES = ["web-app", "web-app-deploy", "war-dir"];
const GUARDS = ["security-constraint", "Allow", "Deny", "Forbidden", "rewrite-dispatch", "resin:import", "resin:if"];
const DIRECTORY = [...ROOT_DIRECTORY, ...DOCUMENT_DIRECTORY];

/** `servesDocuments` asks for a root web-app even if none is written. */
export function webAppsIn(
  host: Block,
  level: Level,
  scope: Scope,
  at: Location,
  servesDocuments: boolean,
): WebAppConfig[] {
  const drafts = new Map<string, Draft>();
  for (const { setting, defaults } of withDefaults(host, WEB_APP_SOURCES, ["web-app-default"])) {
    const read = (): Draft[] =>
      setting.name === "web-app" ? [draftOf(setting, defaults)] : deployedDrafts(setting, defaults, level);
    // Another web-app may serve the files of one that is left out, which matters if that one had guards.
    const found = setting.child(...GUARDS) ? setting.guard(read) : setting.attempt(read);
    for (const draft of found ?? []) drafts.set(draft.id, merged(drafts.get(draft.id), draft));
  }
  const mappings = host.all("servlet-mapping").map(({ node }) => node);
  // Constraints belong to web-apps, so a guarded host needs one at its root.
  if (servesDocuments || mappings.length > 0 || level.constraints.length > 0) {
    const defaults = host.all("web-app-default").map(({ node }) => node);
    const root = drafts.get("/") ?? { id: "/", defaults, own: [], scope, at };
    drafts.set("/", { ...root, own: [...mappings, ...root.own] });
  }
  return [...drafts.values()].map((draft) => build(draft, level));
}

function draftOf(setting: Setting, defaults: readonly Node[]): Draft {
  if (setting.child("url-regexp", "regexp"))
    setting.fail("A web-app cannot be named by a regular expression: give it an id");
  const written = setting.child("context-path") ?? setting.child("id");
  const id = contextPathOf(written?.text() ?? "");
  if (/\/\.\.?(\/|$)|[\\?#]/.test(id)) written?.refuse("a plain path, such as /shop");
  return { id, defaults, own: setting.node.children, scope: setting.scope, at: setting.at };
}

function deployedDrafts(setting: Setting, outer: readonly Node[], { root, disk }: Level): Draft[] {
  const block = Block.of(setting);
  const defaults = [...outer, ...block.all("web-app-default").map(({ node }) => node)];
  const found = [...webAppsDeployedBy(setting, block, root, disk)].map(
    ([id, deployed]): Draft => ({ id, defaults, own: [], deployed, scope: setting.scope, at: setting.at }),
  );
  const declared = block.all("web-app").map((webApp) => draftOf(webApp, defaults));
  block.finish(setting.name);
  return [...found, ...declared];
}

function merged(earlier: Draft | undefined, later: Draft): Draft {
  if (!earlier) return later;
  return {
    ...(earlier.own.length > 0 ? earlier : later),
    defaults: [...new Set([...earlier.defaults, ...later.defaults])],
    own: [...earlier.own, ...later.own],
    deployed: earlier.deployed ?? later.deployed,
  };
}

function build(draft: Draft, level: Level): WebAppConfig {
  const { id, at } = draft;
  const documents = level.documents ?? level.root;
  const directory =
    peekDirectory(draft.own, DIRECTORY, draft.scope, documents) ?? draft.deployed ?? join(documents, id);
  const names = ["webApp", "app"].flatMap((owner) => [
    ...["root", "docDir"].map((name) => [`${owner}.${name}`, directory]),
    ...["id", "name", "contextPath"].map((name) => [`${owner}.${name}`, id]),
  ]);
  const gate: Gate = {};
  const expansion = new Expansion({ ...withVariables(draft.scope, Object.fromEntries(names)), directory, gate });
  const defaults = expansion.add(afterDefaults([...level.webAppDefaults, ...draft.defaults], [])).settings.splice(0);
  const own = expansion.add(draft.own).settings;
  const block = new Block([...defaults, ...own]);
  block.all("context-path");

  const resourceRoot = resourceRootIn(block, level.resourceRoot, level.base);
  const root = rootOf(block, draft, level);
  const blank = {
    ...blankWebApp(id, root, at),
    account: resourceRoot.account,
    databases: level.databases,
    constraints: constraintsBelow(level.constraints, id),
  };
  const context = { resourceRoot, overrides: level.overrides, base: level.base };
  const webApp = { ...withSettings(blank, block, context), rules: rulesIn(block) };
  block.finish("web-app");
  const servlets = block.all("servlet").map(({ node }) => node);
  if (root !== undefined && level.disk.kindOf(root) === "directory") {
    for (const name of DESCRIPTORS) level.disk.watched.add(join(root, name));
  }
  return {
    ...webApp,
    closed: gate.closed,
    surroundings: Bun.hash(JSON.stringify([[...expansion.scope.variables], context, servlets])).toString(36),
    declaration: () => ({ blank, defaults, own, scope: expansion.scope, context }),
  };
}

function rootOf(block: Block, { id, deployed }: Draft, { root, documents, disk }: Level): string | undefined {
  const archive = block.last("archive-path")?.guard((setting) => setting.path(root));
  const directory = block.last(...DIRECTORY)?.guard((setting) => setting.path(documents ?? root));
  // Resin would unpack the archive over the directory, so the archive is the newer of the two.
  if (archive) return directory && !disk.kindOf(archive) && disk.kindOf(directory) ? directory : archive;
  if (directory) return deployed?.replace(/\.\w+$/, "") === directory ? deployed : directory;
  return deployed ?? (id === "/" ? documents : join(documents ?? root, id));
}
