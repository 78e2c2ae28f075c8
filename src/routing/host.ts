import type { HostConfig } from "../config/types.ts";
import type { UriSpace } from "./uri-space.ts";
import { loadWebApp, type WebApp, type WebAppServices } from "./web-app.ts";

/** A host with everything that it serves loaded. */
export interface Host {
  readonly config: HostConfig;
  /** By context path. */
  readonly webApps: ReadonlyMap<string, WebApp>;
  readonly space: UriSpace | undefined;
}

export async function loadHost(config: HostConfig, services: WebAppServices): Promise<Host> {
  const webApps = new Map<string, WebApp>();
  for (const declared of config.webApps) {
    const webApp = await loadWebApp(declared, services);
    webApps.set(webApp.contextPath, webApp);
  }
  const space = config.resourceRoot && (await services.loadSpace(config.resourceRoot, undefined));
  return { config, webApps, space };
}

/** The web-app with the longest context path that is a prefix of whole segments. */
export function webAppFor({ webApps }: Host, path: string): WebApp | undefined {
  if (webApps.size === 0) return undefined;
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1)) {
    const webApp = webApps.get(path.slice(0, end));
    if (webApp) return webApp;
  }
  return webApps.get("");
}

/** A web-app as its engine knows it. */
export interface Tenant {
  /** The same across deploys and on every node. */
  readonly name: string;
  readonly account: string;
}

export function tenantOf(host: Host, { config }: WebApp): Tenant {
  const name = `${host.config.id}${config.id}`;
  // No real account's name has a colon, so a web-app that names none shares its engine and database with nobody.
  return { name, account: config.account ?? `web-app:${name}` };
}

/** Each resource root that a host serves, with the path below which it does. */
export function spacesOf({ webApps, space }: Host): { space: UriSpace; contextPath: string }[] {
  const inWebApps = [...webApps.values()].flatMap(({ spaces, contextPath }) =>
    [...spaces.values()].flatMap((it) => (it ? [{ space: it, contextPath }] : [])),
  );
  return space ? [...inWebApps, { space, contextPath: "" }] : inWebApps;
}
