import { applyDescriptors } from "../../src/config/descriptor.ts";
import { DEFAULT_LIMITS, limitName } from "../../src/limits.ts";
import { formatProblem, Problems } from "../../src/problem.ts";
import { openVolume } from "../../src/volume/open.ts";

const line = (...words) => words.filter((word) => word !== undefined && word !== false && word !== "").join(" ");
const indented = (lines) => lines.map((text) => `  ${text}`);
const pair = (name, value) => value !== undefined && `${name}=${value}`;
const urlOf = (url) => (url.regexp ? `~${url.regexp.source}` : url.pattern || '""');

function conditionOf({ kind, name, regexp, method, blocks, condition, conditions }) {
  const inner = (conditions ?? (condition ? [condition] : [])).map(conditionOf);
  return `${kind}(${line(name, regexp?.source, method, blocks?.join(), ...inner)})`;
}

function ruleOf({ kind, status, regexp, target, isAbsolute, backends, name, value, conditions, headers = [] }) {
  const action = [backends?.join(), target && `-> ${target}`, isAbsolute && "absolute", name && `${name}: ${value}`];
  const extras = [...conditions.map(conditionOf), ...headers.map((header) => `[${ruleOf(header)}]`)];
  return line(kind, status, regexp && `~${regexp.source}`, ...action, ...extras);
}

function rootOf({ path, inside, mode, directSearch, assemblyMappings, webAppsFile, account }) {
  const flags = [
    inside && "inside",
    mode === "hosted" && mode,
    directSearch && "direct-search",
    assemblyMappings && "assembly-mappings",
  ];
  return line("resource-root", path || '""', ...flags, pair("web-apps", webAppsFile), pair("account", account));
}

function servletOf({ kind, className, initParams, resourceRoot }) {
  if (kind !== "class") return kind === "file" ? kind : rootOf(resourceRoot);
  return line(className, ...Object.entries(initParams).map(([name, value]) => pair(name, value)));
}

const errorPageOf = ({ status = "*", location }) => line("error-page", status, location);
const databaseOf = ({ name, url, user, password, accounts }) =>
  line("database", name, url, pair("user", user), pair("password", password), accounts.join());

function webAppLines(webApp) {
  const welcome = webApp.welcomeFiles.join();
  return [
    line("web-app", webApp.id, webApp.root, pair("account", webApp.account), webApp.closed && "CLOSED"),
    ...indented([
      ...(welcome === "index.html,index.jsp,index.php" ? [] : [`welcome ${welcome}`]),
      ...webApp.errorPages.map(errorPageOf),
      ...[...webApp.mimeTypes].map((entry) => line("type", ...entry)),
      ...webApp.cacheMappings.map((url) => line("cache", urlOf(url), url.cacheControl)),
      ...webApp.servletMappings.map((url) => line("servlet", urlOf(url), servletOf(url.servlet))),
      ...webApp.rules.map(ruleOf),
      ...webApp.constraints.map(({ patterns, methods, roles, needsTls, conditions }) =>
        line(
          "constraint",
          patterns.map(urlOf).join(),
          methods?.join(),
          pair("roles", roles),
          needsTls && "tls",
          ...conditions.map(conditionOf),
        ),
      ),
      ...(webApp.login ? [line("login", ...Object.values(webApp.login))] : []),
      ...webApp.databases.map(databaseOf),
    ]),
  ];
}

async function hostLines(host, problems) {
  const webApps = [];
  for (const webApp of host.webApps) {
    const volume = webApp.root && (await openVolume(webApp.root, DEFAULT_LIMITS).catch(() => undefined));
    webApps.push(volume ? await applyDescriptors(webApp, volume, DEFAULT_LIMITS, problems) : webApp);
    volume?.close();
  }
  return [
    line("host", ...host.keys.map((key) => key || '""'), ...host.aliasPatterns.map(String), host.closed && "CLOSED"),
    ...indented([
      ...(host.resourceRoot ? [rootOf(host.resourceRoot)] : []),
      ...(host.accessLog ? [line("access-log", host.accessLog.path, host.accessLog.format)] : []),
      ...host.errorPages.map(errorPageOf),
      ...host.rules.map(ruleOf),
      ...webApps.flatMap(webAppLines),
    ]),
  ];
}

/** All that a configuration and its descriptors say, less the defaults. Regexp hosts are tried on `names`. */
export async function outlineOf(configuration, names = []) {
  const { admin, stateDirectory, workers, trustedProxies, shutdown, limits } = configuration;
  const problems = new Problems();
  problems.add(...configuration.problems);
  const lines = [
    ...configuration.listeners.map(({ address = "*", port, certificates, http2 }) =>
      line(
        "listen",
        `${address}:${port}`,
        ...certificates.map((files) => Object.values(files).join("+")),
        http2 && "http2",
      ),
    ),
    line(
      pair("admin-port", admin.port),
      pair("admin-address", admin.address),
      pair("state", stateDirectory),
      pair("workers", workers),
    ),
    line(trustedProxies.length > 0 && `trusts ${trustedProxies}`),
    line(shutdown.delay > 0 && `shutdown ${shutdown.delay} ${shutdown.deadline}`),
    line(...Object.keys(limits).map((key) => limits[key] !== DEFAULT_LIMITS[key] && pair(limitName(key), limits[key]))),
    ...configuration.databases.map(databaseOf),
    ...configuration.outbound.map(({ hosts, accounts }) => `outbound ${hosts} ${accounts}`),
    ...configuration.rules.map(ruleOf),
  ];
  for (const host of configuration.hosts) lines.push(...(await hostLines(host, problems)));
  for (const name of names) {
    const made = configuration.regexpHosts.map((template) => template.instantiate(name)).find(({ host }) => host);
    problems.add(...(made?.problems ?? []));
    lines.push(...(made ? await hostLines(made.host, problems) : [`no host for ${name}`]));
  }
  return [...lines, configuration.isPartial && "PARTIAL", ...problems.all.map(formatProblem)]
    .filter(Boolean)
    .join("\n");
}
