import { basename } from "node:path";
import type { ApplicationRequest, ApplicationResponse, ApplicationSpec } from "../application/exchange.ts";
import { applicationSpec, mountId } from "../application/spec.ts";
import type { Engines, ServletSpec } from "../engine/supervisor.ts";
import { tenantOf } from "../routing/host.ts";
import type { Mount } from "../routing/mount.ts";
import type { Snapshot } from "../routing/snapshot.ts";
import type { ApplicationTarget, ServletTarget } from "../routing/target.ts";
import { fingerprint } from "../routing/web-app.ts";
import type { Exchange } from "./exchange.ts";

/** By tenant too, since one war may be served at several places. */
const applicationSpecs = new WeakMap<Mount, Map<string | undefined, ApplicationSpec>>();
const servletSpecs = new WeakMap<object, ServletSpec>();

/** These are sent to every web-app of a host, and would let one act as the visitor in another. */
const SIGN_IN_COOKIES = /(?<=^|[;,])\s*copal-(?:user|return)-[^;]*;?/g;

/** Headers that describe the connection, which is the front's to manage. */
export const HOP_HEADERS: ReadonlySet<string> = new Set([
  "connection",
  "keep-alive",
  "proxy-authenticate",
  "proxy-authorization",
  "proxy-connection",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
]);

export type PageEngines = Pick<Engines, "handleApplication" | "handleServlet">;

/** Has the account's engine answer. */
export function askEngine(
  engines: PageEngines,
  snapshot: Snapshot,
  target: ApplicationTarget | ServletTarget,
  exchange: Exchange,
  origin: string,
  body: Uint8Array | undefined,
): Promise<ApplicationResponse> {
  const { request, clientAddress, user } = exchange;
  const { mountPath, pathInfo, query } = target;
  const headers = request.headers.toJSON() as Record<string, string>;
  delete headers["set-cookie"];
  // The password may open other mounts too, so the tenant learns only who signed in.
  if (user) delete headers.authorization;
  if (headers.cookie?.includes("copal-")) headers.cookie = headers.cookie.replace(SIGN_IN_COOKIES, "").trim();
  const asked: ApplicationRequest = {
    method: request.method,
    origin,
    mountPath,
    pathInfo,
    query,
    headers,
    body,
    clientAddress,
    user,
  };
  return target.kind === "application"
    ? engines.handleApplication(specOfMount(snapshot, target), asked)
    : engines.handleServlet(specOfServlet(target), asked);
}

/** `needsLength` is for HEAD and the access log. Bun counts the bytes that it sends by itself. */
export function responseOf({ status, headers: given, body }: ApplicationResponse, needsLength: boolean): Response {
  const headers = new Headers();
  for (const [name, value] of given) {
    const key = name.toLowerCase();
    if (!HOP_HEADERS.has(key) && key !== "content-length") headers.append(name, value);
  }
  const hasBody = status !== 204 && status !== 205 && status !== 304;
  if (hasBody && needsLength) headers.set("content-length", String(Buffer.byteLength(body)));
  return new Response(hasBody ? body : null, { status, headers });
}

function specOfMount(snapshot: Snapshot, { space, mount, application, tenant }: ApplicationTarget): ApplicationSpec {
  const specs = applicationSpecs.getOrInsertComputed(mount, () => new Map());
  const known = specs.get(tenant?.name);
  if (known) return known;
  const rootName = tenant?.name ?? (space.root === snapshot.roots[0] ? "" : space.root.files.describe(""));
  const fileName = mount.level === "global" ? basename(mount.mapping.at.file) : "";
  const own = applicationSpec(space.root, application, mountId(mount, rootName + fileName));
  const spec = tenant ? { ...own, account: tenant.account, contextFile: undefined } : own;
  specs.set(tenant?.name, spec);
  return spec;
}

function specOfServlet({ host, webApp, servlet }: ServletTarget): ServletSpec {
  const { config, documents, scripts } = webApp;
  const script = scripts.get(servlet);
  if (!script || !documents) throw new Error(`${servlet.className} has no script`);
  const { name, account } = tenantOf(host, webApp);
  const settings = { script: script.name, initParams: servlet.initParams, databases: config.databases };
  const spec = servletSpecs.get(script) ?? {
    id: `${name}|${servlet.name}`,
    revision: fingerprint([script.stamp, documents.locator, settings]),
    account,
    volume: documents.locator,
    ...settings,
  };
  servletSpecs.set(script, spec);
  return spec;
}
