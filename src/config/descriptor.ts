import { join } from "node:path";
import type { Limits } from "../limits.ts";
import type { Problems } from "../problem.ts";
import type { Volume } from "../volume/volume.ts";
import { defaultRoot } from "./resource-root.ts";
import { rulesIn } from "./rules.ts";
import { Block } from "./syntax/block.ts";
import { Expansion, readNode } from "./syntax/directives.ts";
import { reportIgnored } from "./syntax/ignored.ts";
import { DESCRIPTORS } from "./syntax/imports.ts";
import type { Gate, Reading, Scope } from "./syntax/scope.ts";
import { Setting } from "./syntax/setting.ts";
import { Disk, sourceIn } from "./syntax/source.ts";
import type { RewriteRule, WebAppConfig } from "./types.ts";
import { withSettings } from "./web-app.ts";

export const MOST_BYTES_IN_ARCHIVE = 2 * 1024 * 1024;

/**
 * A web-app with what its `WEB-INF/web.xml` and `resin-web.xml` say. As in Resin they apply after the defaults and
 * before the web-app's own element. Never throws: a descriptor that cannot be read closes the web-app.
 */
export async function applyDescriptors(
  webApp: WebAppConfig,
  volume: Volume,
  limits: Limits,
  problems: Problems,
): Promise<WebAppConfig> {
  const names = DESCRIPTORS.filter((name) => volume.file(name));
  if (names.length === 0) return webApp;
  const declaration = webApp.declaration?.();
  const gate: Gate = { closed: webApp.closed };
  const scope = { ...(await scopeOf(volume, declaration?.scope, limits, problems)), gate };
  const { reading, directory } = scope;
  const context = {
    ...(declaration?.context ?? { resourceRoot: defaultRoot(""), overrides: {}, base: directory }),
    isDescriptor: (setting: Setting) => setting.scope.reading === reading,
  };
  const whole = new Setting(
    { name: "web-app", text: "", children: [], at: { file: volume.describe(names[0] ?? "") } },
    scope,
  );
  const applied = whole.guard(() => {
    const settings = names.flatMap((name) => settingsOf(join(directory, name), scope));
    const layered = new Block([...(declaration?.defaults ?? []), ...settings, ...(declaration?.own ?? [])]);
    const own = new Block(settings, layered);
    const rules = interleaved(webApp.rules, rulesIn(own));
    const result = { ...withSettings(declaration?.blank ?? webApp, layered, context), rules };
    own.all("version", "metadata-complete");
    own.finish("web-app");
    return result;
  });
  reportIgnored(reading);
  return { ...webApp, ...applied, closed: gate.closed };
}

/** A descriptor's rules go first, as in Resin, but never before a rule by which the operator turns requests away. */
function interleaved(operators: readonly RewriteRule[], descriptors: readonly RewriteRule[]): RewriteRule[] {
  const end = operators.findLastIndex(({ kind }) => kind === "refuse" || kind === "redirect") + 1;
  return operators.toSpliced(end, 0, ...descriptors);
}

/** A folder is the operator's to write in. An archive is a tenant's: it sees only itself. */
async function scopeOf(volume: Volume, outer: Scope | undefined, limits: Limits, problems: Problems): Promise<Scope> {
  const { kind, path, prefix } = volume.locator;
  const common = { limits, problems, ignored: new Map(), isPartial: false };
  if (kind === "directory") {
    const reading: Reading = { ...common, source: new Disk(), environment: outer?.reading.environment ?? {} };
    return { reading, variables: outer?.variables ?? new Map(), directory: join(path, prefix), imports: [] };
  }
  const { createConfinement } = await import("./confinement.ts");
  const reading: Reading = {
    ...common,
    source: sourceIn(volume, MOST_BYTES_IN_ARCHIVE),
    environment: {},
    confinement: createConfinement(),
  };
  return { reading, variables: new Map([["webApp.root", "/"]]), directory: "/", imports: [] };
}

function settingsOf(path: string, scope: Scope): Setting[] {
  const file = scope.reading.source.file(path);
  if (!file) return [];
  const top = new Setting(readNode(file, scope.reading), {
    ...scope,
    imports: [{ path: file.label, at: { file: file.label } }],
  });
  if (top.name !== "web-app") top.fail(`A descriptor starts with <web-app>, not <${top.name}>`);
  return new Expansion(top.scope).add(top.node.children).settings;
}
