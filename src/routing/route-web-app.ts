import { findDocument, hasDotFile, lookUpDocument } from "./documents.ts";
import { type Host, tenantOf, webAppFor } from "./host.ts";
import type { Inquiry } from "./inquiry.ts";
import { lookUpPublicFile } from "./public-files.ts";
import { routeMount } from "./route-mount.ts";
import { type Found, failure } from "./target.ts";
import type { WebApp } from "./web-app.ts";

/** What a web-app's servlets and documents serve at a path below its context, if anything. */
export async function routeWebApp(
  host: Host,
  webApp: WebApp,
  path: string,
  inquiry: Inquiry,
): Promise<Found | undefined> {
  const { contextPath } = webApp;
  const match = webApp.servlets.match(path);
  const servlet = match?.entry.servlet;
  if (!match || !servlet || servlet.kind === "file") return findDocument(webApp, path, inquiry);

  const className = servlet.kind === "class" ? servlet.className : "the Dynamide servlet";
  inquiry.trace?.({ stage: "servlet", text: `${servlet.name} (${className}) is mapped to ${path}`, at: servlet.at });
  if (servlet.kind === "dynamide") {
    const space = webApp.spaces.get(servlet);
    if (!space) return undefined;
    // Dynamide's URIs are whole paths, but one may as well write them below a servlet mapped to a prefix.
    const isBelowPrefix = !space.match(path) && match.servletPath !== "" && match.servletPath !== path;
    const base = isBelowPrefix ? contextPath + match.servletPath : contextPath;
    const tenant = space.config.inside && tenantOf(host, webApp);
    return await routeMount({ space, base, webApp, tenant }, isBelowPrefix ? match.pathInfo : path, inquiry);
  }
  if (webApp.scripts.has(servlet)) {
    const division = { mountPath: contextPath + match.servletPath, pathInfo: match.pathInfo, query: inquiry.query };
    return { target: { kind: "servlet", host, webApp, servlet, ...division } };
  }
  return failure(501, `${className} is a Java servlet, and WEB-INF/classes holds no script of that name`);
}

/** Whether a whole path names a file that the host would serve, for `IfFileExists`. */
export function isFileOf(host: Host, path: string, inquiry: Inquiry): boolean {
  const webApp = webAppFor(host, path);
  const below = path.slice(webApp?.contextPath.length);
  if (webApp && typeof lookUpDocument(webApp, below, inquiry) !== "string") return true;
  const matches = [...(webApp?.spaces.values() ?? [])].map((space) => space?.match(below));
  return [...matches, host.space?.match(path)].some((match) => {
    const application = match?.mount.application;
    if (!application || hasDotFile(match.pathInfo)) return false;
    return lookUpPublicFile(application, match.pathInfo, inquiry) !== "nothing";
  });
}
