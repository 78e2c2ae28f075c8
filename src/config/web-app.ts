import type { Location } from "../problem.ts";
import { databasesIn } from "./grants.ts";
import { urlPatternsIn } from "./patterns.ts";

import { checkFilters, constraintsIn, loginIn } from "./security.ts";
import { type ServletContext, servletMappingsIn } from "./servlets.ts";
import { Block } from "./syntax/block.ts";
import type { Scope } from "./syntax/scope.ts";
import type { Setting } from "./syntax/setting.ts";
import type { ErrorPage, WebAppConfig } from "./types.ts";

/** What the host mapping file says of a web-app, kept because its descriptors apply between the two parts. */
export interface WebAppDeclaration {
  readonly blank: WebAppConfig;
  readonly defaults: readonly Setting[];
  readonly own: readonly Setting[];
  readonly scope: Scope;
  readonly context: ServletContext;
}

export function blankWebApp(id: string, root: string | undefined, at: Location): WebAppConfig {
  return {
    id,
    root,
    account: undefined,
    welcomeFiles: ["index.html", "index.jsp", "index.php"],
    errorPages: [],
    mimeTypes: new Map(),
    cacheMappings: [],
    servletMappings: [],
    rules: [],
    constraints: [],
    login: undefined,
    databases: [],
    closed: undefined,
    at,
  };
}

/** A web-app with the settings of a block added, all but its rules, whose order is the caller's to decide. */
export function withSettings(webApp: WebAppConfig, block: Block, context: ServletContext): WebAppConfig {
  const constraints = [...webApp.constraints, ...constraintsIn(block)];
  const needsLogin = constraints.some(({ roles }) => roles?.length);
  checkFilters(block);
  for (const mapping of block.all("path-mapping")) {
    mapping.warn("path-mapping is not supported, and is ignored: give the folder a <web-app> of its own");
  }
  return {
    ...webApp,
    welcomeFiles: block.value("welcome-file-list", welcomeFilesOf) ?? webApp.welcomeFiles,
    errorPages: errorPagesIn(block, webApp.errorPages),
    mimeTypes: new Map([...webApp.mimeTypes, ...block.each("mime-mapping", mimeTypeOf)]),
    cacheMappings: [...webApp.cacheMappings, ...block.each("cache-mapping", cacheMappingsOf)],
    servletMappings: [...webApp.servletMappings, ...servletMappingsIn(block, context)],
    constraints,
    login: loginIn(block, needsLogin) ?? webApp.login,
    databases: [...webApp.databases, ...databasesIn(block).map((grant) => ({ ...grant, accounts: [] }))],
  };
}

/** At most one for each status: a later page replaces an earlier one. */
export function errorPagesIn(level: Block, earlier: readonly ErrorPage[] = []): ErrorPage[] {
  const pages = level.each("error-page", (setting) => {
    const block = Block.of(setting);
    const location = `/${nameInWebApp(block.need(setting, "location"))}`;
    const status = block.last("error-code")?.integer(400, 599);
    const exception = block.last("exception-type");
    block.finishStrictly(setting.name);
    if (!exception || status) return { status, location };
    exception.ignore();
    return [];
  });
  return [...new Map([...earlier, ...pages].map((page) => [page.status, page])).values()];
}

/** Each is looked for in every folder that is asked for. */
const MOST_WELCOME_FILES = 64;

function welcomeFilesOf(setting: Setting): string[] {
  const block = Block.of(setting);
  const files = block.all("welcome-file");
  block.finish(setting.name);
  const names =
    files.length > 0
      ? files.map((file) => nameInWebApp(file))
      : setting.words().map((word) => nameInWebApp(setting, word));
  if (names.length > MOST_WELCOME_FILES) setting.fail(`<${setting.name}> may name at most ${MOST_WELCOME_FILES} files`);
  return names.filter(Boolean);
}

function nameInWebApp(setting: Setting, written = setting.text()): string {
  const name = written.replace(/^(\.?\/)+/, "");
  return /(^|\/)\.\.(\/|$)|\\|^\w+:\/\//.test(name) ? setting.refuse("a path inside the web-app") : name;
}

function mimeTypeOf(setting: Setting): [string, string][] {
  const block = Block.of(setting);
  const [extension, type] = [block.need(setting, "extension"), block.need(setting, "mime-type")];
  if (!/^[\w.+-]+\/[\w.+-]+( *;[ -~]*)?$/.test(type.text())) type.refuse("a media type, such as text/plain");
  block.finish(setting.name);
  return [[extension.text().replace(/^\./, ""), type.text()]];
}

function cacheMappingsOf(setting: Setting): WebAppConfig["cacheMappings"] {
  const block = Block.of(setting);
  block.need(setting, "url-pattern", "url-regexp");
  block.need(setting, "max-age", "expires", "s-max-age");
  const ages = { "max-age": block.last("max-age", "expires"), "s-maxage": block.last("s-max-age") };
  const cacheControl = Object.entries(ages)
    .flatMap(([directive, age]) => (age ? `${directive}=${Math.floor(age.period() / 1000)}` : []))
    .join(", ");
  block.finish(setting.name);
  return urlPatternsIn(block).map((url) => ({ ...url, cacheControl }));
}
