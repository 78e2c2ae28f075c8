import type { Server } from "bun";
import { type Context, Hono } from "hono";
import type { Handler } from "../../http/front.ts";
import { CopalError, describeError, type Problem } from "../../problem.ts";
import { Refusal } from "../../release/releases.ts";
import { CONSOLE_FILES } from "../console/files.ts";
import { AdminRefusal } from "../refusal.ts";
import { randomHex } from "../users/secrets.ts";
import { API_BASE } from "./base.ts";
import { identify, requireOwnHostName, requireOwnOrigin } from "./caller.ts";
import type { AdminServices, Endpoint } from "./endpoint.ts";
import { readJson, readQuery } from "./input.ts";
import { openApiDocument } from "./openapi.ts";
import { RELEASE_ENDPOINTS } from "./release-endpoints.ts";
import { SITE_ENDPOINTS } from "./site-endpoints.ts";
import { USER_ENDPOINTS } from "./user-endpoints.ts";
import { Viewer } from "./viewer.ts";

type Environment = { Bindings: Server<undefined>; Variables: { viewer?: Viewer } };

export const ENDPOINTS = [...USER_ENDPOINTS, ...SITE_ENDPOINTS, ...RELEASE_ENDPOINTS];
const NOBODY = { name: "", roles: [] };
const LARGEST_PUBLIC_BODY = 16 * 1024;
const STATUSES = { invalid: 422, conflict: 409, "not-found": 404, forbidden: 403 } as const;

const POLICY = [
  "default-src 'none'",
  ...["script", "style", "img", "connect"].map((kind) => `${kind}-src 'self'`),
  ...["base-uri", "form-action", "frame-ancestors", "trusted-types"].map((name) => `${name} 'none'`),
  "require-trusted-types-for 'script'",
];

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": POLICY.join("; "),
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
};

/** The admin API and the console. */
export function adminHandler(services: AdminServices): Handler {
  const app = new Hono<Environment>();
  app.use(async (c, next) => {
    for (const [name, value] of Object.entries(HEADERS)) c.header(name, value);
    requireOwnOrigin(c.req.raw, services.hostNames);
    await next();
  });
  for (const it of ENDPOINTS) app.on(it.method, API_BASE + it.path, (c) => answer(it, c, services));
  for (const [path, all] of Map.groupBy(ENDPOINTS, (it) => it.path)) {
    const allow = all.map(({ method }) => method).join(", ");
    app.all(API_BASE + path, () => Promise.reject(new AdminRefusal(405, `Use ${allow}`, { allow })));
  }
  app.on("GET", ["/openapi.json", `${API_BASE}/openapi.json`], (c) => c.json(openApiDocument(ENDPOINTS)));
  for (const { path, type, text } of CONSOLE_FILES) {
    app.get(path, (c) => {
      requireOwnHostName(c.req.raw, services.hostNames);
      return c.body(text, 200, { "content-type": type });
    });
  }
  app.notFound((c) => c.json({ error: `There is no such route. ${API_BASE}/openapi.json lists them` }, 404));
  app.onError((error, c) => failed(error, c, services));
  return (request, listener) => app.fetch(request, listener);
}

async function answer(endpoint: Endpoint, c: Context<Environment>, services: AdminServices): Promise<Response> {
  const request = c.req.raw;
  if (endpoint.isPublic) requireOwnHostName(request, services.hostNames);
  const user = endpoint.isPublic ? NOBODY : await identify(request, services.authenticator);
  const viewer = new Viewer(user, services.server);
  c.set("viewer", viewer);
  const query = readQuery(endpoint.query, request);
  const limit = endpoint.isPublic ? LARGEST_PUBLIC_BODY : services.server.snapshot.configuration.limits.requestBody;
  const body = endpoint.body && (await readJson(endpoint.body, request, limit));
  const call = { ...services, request, listener: c.env, viewer, params: c.req.param(), query, body };
  const reply = await endpoint.handle(call);
  return endpoint.reply ? c.json(reply) : c.body(null, 204);
}

function failed(error: Error, c: Context<Environment>, { server }: AdminServices): Response {
  if (error instanceof AdminRefusal) {
    const challenge = error.status === 401 ? { "www-authenticate": "Bearer" } : undefined;
    return c.json({ error: error.message }, error.status, { ...challenge, ...error.headers });
  }
  const viewer = c.get("viewer");
  if (viewer && error instanceof Refusal) {
    const problems: Problem[] = viewer.problemsOfRequest(error.problems);
    return c.json({ error: viewer.redact(error.message), problems }, STATUSES[error.kind]);
  }
  // The rest is the server's own trouble, such as a full disk or a database that is down.
  const isForeseen = error instanceof CopalError || "syscall" in error;
  const [id, status] = [randomHex(6), isForeseen ? 503 : 500] as const;
  const detail = isForeseen ? describeError(error) : (error.stack ?? error.message);
  server.failures.record({ id, status, detail, account: undefined, url: `admin ${c.req.method} ${c.req.path}` });
  const cause = isForeseen && viewer?.user.name ? viewer.redact(detail) : "The server failed";
  return c.json({ error: `${cause} (error id ${id})` }, status);
}
