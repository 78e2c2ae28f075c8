import type { ErrorPage } from "../config/types.ts";
import { findNamedDocument } from "./documents.ts";
import { type Host, webAppFor } from "./host.ts";
import { Inquiry, type RouteRequest } from "./inquiry.ts";
import type { Route } from "./route.ts";
import { routeMount } from "./route-mount.ts";
import { routeWebApp } from "./route-web-app.ts";
import type { Snapshot } from "./snapshot.ts";
import type { FileTarget } from "./target.ts";

/** The whole paths of the error pages for a status, best first: by code, then the catch-all, then the host's. */
export function errorPagePaths({ host, webApp }: Route, status: number): string[] {
  const choose = (pages: readonly ErrorPage[] = [], base = ""): string[] =>
    [status, undefined].flatMap((code) => {
      const location = pages.findLast((page) => page.status === code)?.location;
      return location === undefined ? [] : [`${base}/${location.replace(/^\//, "")}`];
    });
  return [...choose(webApp?.config.errorPages, webApp?.contextPath), ...choose(host?.config.errorPages)];
}

/** The file at a whole path that the configuration names, such as an error page. No rule or constraint applies. */
export async function findNamedPage(
  snapshot: Snapshot,
  host: Host,
  path: string,
  request: RouteRequest,
): Promise<FileTarget | undefined> {
  const inquiry = new Inquiry(request, snapshot.routing);
  const webApp = webAppFor(host, path);
  const below = path.slice(webApp?.contextPath.length);
  const document = webApp && findNamedDocument(webApp, below, inquiry);
  if (document) return document;
  const found =
    (webApp && (await routeWebApp(host, webApp, below, inquiry))) ??
    (host.space && (await routeMount({ space: host.space, base: "", webApp }, path, inquiry)));
  return found?.target.kind === "file" ? found.target : undefined;
}
