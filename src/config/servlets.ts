import { posix } from "node:path";
import { messageOf } from "../problem.ts";
import { urlPatternsIn } from "./patterns.ts";
import { type Overrides, overridden } from "./resource-root.ts";
import { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { ResourceRootConfig, ServletConfig, UrlPattern, WebAppConfig } from "./types.ts";

/** What a Dynamide servlet takes from its surroundings. */
export interface ServletContext {
  readonly resourceRoot: ResourceRootConfig;
  readonly overrides: Overrides;
  /** Where a relative `RESOURCE_ROOT` starts, in the host mapping file. */
  readonly base: string;
  /** The web-app's own descriptors, in which it starts at the web-app's root. */
  readonly isDescriptor?: (setting: Setting) => boolean;
}

const FILE_SERVLET =
  /^(resin-file|file|default|com\.caucho\..*\.FileServlet|org\.(apache|eclipse|mortbay)\..*\.DefaultServlet)$/;
const DYNAMIDE_SERVLET = "com.dynamide.DynamideServlet";

export function servletMappingsIn(level: Block, context: ServletContext): WebAppConfig["servletMappings"] {
  const servlets = new Map<string, ServletConfig>();
  const define = (block: Block, setting: Setting): ServletConfig => {
    const className = block.text("servlet-class", "jsp-file");
    const name = block.text("servlet-name") ?? className ?? setting.fail(`<${setting.name}> needs servlet-name`);
    const known = className === undefined && servlets.get(name);
    const parameters = new Map(block.all("init-param").flatMap(parametersOf));
    const servlet = known || servletOf(setting, name, className ?? name, parameters, context);
    servlets.set(name, servlet);
    return servlet;
  };
  const mappings: (UrlPattern & { servlet: ServletConfig })[] = [];
  const taken = new Set<string>();
  for (const setting of [...level.all("servlet"), ...level.all("servlet-mapping", "servlet-regexp")]) {
    // Without its mapping, a servlet's URLs would be served as files.
    setting.guard(() => {
      const block = Block.of(setting);
      const servlet = define(block, setting);
      const yields = block.last("default")?.flag();
      if (setting.name !== "servlet") block.need(setting, "url-pattern", "url-regexp");
      for (const url of urlPatternsIn(block)) {
        const key = "pattern" in url ? url.pattern : url.regexp.source;
        // `plugin_match` and `plugin_ignore` are advice to a web server in front.
        if (servlet.name.startsWith("plugin_") || (yields && taken.has(key))) continue;
        taken.add(key);
        mappings.push({ ...url, servlet });
      }
      block.finish(setting.name);
    });
  }
  return mappings;
}

/** `<init-param greeting="Hi"/>`, or the servlet standard's `param-name` and `param-value`. */
function parametersOf(setting: Setting): [string, Setting][] {
  const block = Block.of(setting);
  const name = block.text("param-name");
  return name === undefined
    ? block.settings.map((pair) => [pair.name, pair])
    : [[name, block.need(setting, "param-value")]];
}

function servletOf(
  setting: Setting,
  name: string,
  className: string,
  parameters: ReadonlyMap<string, Setting>,
  context: ServletContext,
): ServletConfig {
  const identity = { name, at: setting.at };
  if (FILE_SERVLET.test(className)) return { ...identity, kind: "file" };
  if (className === DYNAMIDE_SERVLET) {
    const path = parameters.get("RESOURCE_ROOT") ?? parameters.get("DYNAMIDE_RESOURCE_ROOT");
    if (!path && setting.scope.reading.confinement) {
      setting.fail(
        "In an archive, the Dynamide servlet needs a RESOURCE_ROOT init-param that names a folder inside it",
      );
    }
    return { ...identity, kind: "dynamide", resourceRoot: rootOf(path, context) };
  }
  const initParams = Object.fromEntries([...parameters].map(([name, value]) => [name, parameterText(value)]));
  return { ...identity, kind: "class", className, initParams };
}

/** Java frameworks have placeholders of their own that look like ours. */
function parameterText(value: Setting): string {
  try {
    return value.text();
  } catch (error) {
    value.warn(`${messageOf(error)}. The text is kept as written`);
    return value.written;
  }
}

function rootOf(path: Setting | undefined, context: ServletContext): ResourceRootConfig {
  const { resourceRoot, overrides, base, isDescriptor } = context;
  if (!path || !isDescriptor?.(path)) {
    return overridden({ ...resourceRoot, path: path?.path(base) ?? resourceRoot.path }, overrides);
  }
  const name = posix.join(path.text().replaceAll("\\", "/"), ".").replace(/(.)\/$/, "$1");
  const own = { ...overridden(resourceRoot, overrides), webAppsFile: undefined, account: undefined };
  if (!/^(\/|\.\.(\/|$)|\w+:)/.test(name)) return { ...own, path: name === "." ? "" : name, inside: true };
  if (path.scope.reading.confinement) path.refuse("a folder inside the archive, such as WEB-INF/resource-root");
  return { ...own, path: path.path(path.scope.directory) };
}
