import * as v from "valibot";
import { siteUrlOf } from "../../http/listeners.ts";
import { parseTarget, typedUrl } from "../../http/request-target.ts";
import { explain } from "../../routing/explain.ts";
import { encodePath } from "../../routing/rewrite-target.ts";
import { route } from "../../routing/route.ts";
import { listingsOf } from "../../routing/site-map.ts";
import { AdminRefusal } from "../refusal.ts";
import { type Call, type Endpoint, endpoint } from "./endpoint.ts";
import * as schemas from "./schemas.ts";

/** What the running server serves, and what has gone wrong in it. */
export const SITE_ENDPOINTS: readonly Endpoint[] = [
  endpoint({
    id: "listHosts",
    method: "GET",
    path: "/hosts",
    summary: "List hosts, with what each serves",
    needs: "USER. The reply covers the caller's accounts",
    reply: schemas.Hosts,
    handle({ viewer, server: { snapshot, listeners } }) {
      viewer.require("USER", undefined);
      const hosts = snapshot.hosts.map((host) => {
        const origin = siteUrlOf(listeners, host.config);
        const mounts = [...listingsOf(host)]
          .filter(({ account }) => viewer.owns(account))
          .map((it) => ({ ...it, serves: viewer.redact(it.serves), url: origin && origin + encodePath(it.path) }));
        return { id: host.config.id, aliases: host.config.aliases, isPattern: false, mounts };
      });
      const { regexpHosts } = snapshot.configuration;
      const patterns = regexpHosts.map(({ regexp, aliases }) => ({ id: regexp, aliases, isPattern: true, mounts: [] }));
      return [...hosts, ...patterns].filter(({ mounts }) => viewer.isRoot || mounts.length > 0);
    },
  }),
  endpoint({
    id: "explain",
    method: "GET",
    path: "/explain",
    summary: "Show each step from a URL, or a path on the default host, to what answers it",
    needs: "USER in the account that serves the URL",
    query: v.strictObject({ url: v.pipe(v.string(), v.maxLength(8192)) }),
    reply: schemas.Explanation,
    async handle({ viewer, query, server: { snapshot } }) {
      viewer.require("USER", undefined);
      const url = typedUrl(query.url.trim());
      const target = url ? parseTarget(url.href) : "It is not a URL";
      if (typeof target === "string") throw new AdminRefusal(400, `Cannot explain "${query.url}": ${target}`);
      const request = { ...target, method: "GET", clientAddress: "127.0.0.1", header: () => undefined };
      snapshot.retain();
      try {
        const { realm, host } = await route(snapshot, request);
        if (!viewer.owns(realm.at(-1) ?? host?.config.resourceRoot?.account)) {
          throw new AdminRefusal(403, "None of your accounts serves this URL");
        }
        const { steps, result } = await explain(snapshot, request);
        return {
          steps: steps.map(({ stage, text, at }) => ({
            stage,
            text: viewer.redact(text),
            at: at && { ...at, file: viewer.redact(at.file) },
          })),
          result: { ...result, text: viewer.redact(result.text), file: result.file && viewer.redact(result.file) },
        };
      } finally {
        snapshot.release();
      }
    },
  }),
  endpoint({
    id: "listProblems",
    method: "GET",
    path: "/problems",
    summary: "List the problems in what is being served",
    needs: "USER. The reply covers the caller's accounts",
    reply: v.array(schemas.Problem),
    handle({ viewer, server }) {
      viewer.require("USER", undefined);
      return viewer.ownProblems(server.snapshot.problems);
    },
  }),
  endpoint({
    id: "listErrors",
    method: "GET",
    path: "/errors",
    summary: "List this server's latest failed requests, newest first",
    needs: "DEVELOPER. The reply covers the caller's accounts",
    reply: v.array(schemas.Failure),
    handle: ownFailures,
  }),
  endpoint({
    id: "getError",
    method: "GET",
    path: "/errors/:id",
    summary: "Look a failed request up by the id that its visitor saw",
    needs: "DEVELOPER in the account whose code failed",
    reply: schemas.Failure,
    handle(call) {
      const found = ownFailures(call).find(({ id }) => id === call.params.id);
      if (found) return found;
      throw new AdminRefusal(404, "No recent error of your accounts has this id. Older ones are in the server's log");
    },
  }),
];

function ownFailures({ viewer, server }: Call): Call["server"]["failures"]["recent"] {
  if (!viewer.isRoot && !viewer.accounts.some((account) => viewer.has("DEVELOPER", account))) {
    throw new AdminRefusal(
      403,
      `This needs the role DEVELOPER in some account, which ${viewer.user.name} does not have`,
    );
  }
  const own = server.failures.recent.filter(({ account }) => viewer.owns(account, "DEVELOPER"));
  return own.map((failure) => ({ ...failure, detail: viewer.redact(failure.detail) }));
}
