import * as v from "valibot";
import type { ApplicationRequest, ApplicationResponse } from "../../application/exchange.ts";
import type { ApplicationServices } from "../../application/services.ts";
import { isReservedCookie, visibleCookies } from "../../application/sessions/cookie.ts";
import { operation, takeBytes } from "../../languages/javascript/basics.ts";
import type { RequestHead } from "../../languages/javascript/servlets/guest/main.ts";
import { ScriptRunner, type Turn } from "../../languages/javascript/servlets/runner.ts";
import type { Volume } from "../../volume/volume.ts";
import type { Handler } from "../child/mount.ts";
import type { ServletSpec } from "../job.ts";
import type { AccountSettings } from "../settings.ts";
import { ServletDatabases } from "./databases.ts";
import { scriptFiles } from "./files.ts";
import { HEADERS } from "./headers.ts";
import { outboundTasks } from "./outbound.ts";

const PRIVATE = "WEB-INF/";
const STATUS = v.pipe(v.number(), v.integer(), v.minValue(200), v.maxValue(599));
const WITHOUT_BODY = [204, 205, 304];

const respond = operation(
  [v.number(), STATUS, HEADERS, v.nullable(v.string())],
  (turn: Turn, id, status, written, text) => {
    const headers = written.filter(([name, value]) => name !== "set-cookie" || !isReservedCookie(value));
    const body = text ?? takeBytes(turn);
    turn.finish(id, { status, headers, body: WITHOUT_BODY.includes(status) ? "" : body });
  },
);

export async function loadServlet(
  { script, initParams, databases: grants }: ServletSpec,
  volume: Volume,
  settings: AccountSettings,
  services: Pick<ApplicationServices, "databases" | "log">,
): Promise<Handler> {
  const { limits } = settings;
  const folders = [`${PRIVATE}classes/`, `${PRIVATE}lib/`];
  const databases = new ServletDatabases(services.databases, grants);
  const runner = await ScriptRunner.load({
    files: scriptFiles(volume, { main: script, within: PRIVATE, folders }, limits),
    initParams,
    limits,
    log: (level, message) => services.log(level, `${script}: ${message}`),
    operations: { respond, ...databases.operations },
    tasks: outboundTasks(settings),
  });
  return {
    get isBroken(): boolean {
      return runner.isBroken;
    },
    async handle(request) {
      const bytes = request.body ? [request.body] : [];
      let id = 0;
      try {
        const outcome = runner.invoke((given) => {
          id = given;
          databases.begin(id);
          return ["request", id, headOf(request), bytes.length > 0];
        }, bytes);
        return (await outcome) as ApplicationResponse;
      } finally {
        databases.end(id);
      }
    },
    close(): void {},
  };
}

function headOf(request: ApplicationRequest): RequestHead {
  const { method, origin, mountPath, pathInfo, query, clientAddress, user } = request;
  const path = encodeURI((mountPath + pathInfo).toWellFormed()).replace(/[?#]/g, encodeURIComponent) || "/";
  // An application's mount may lie above this one, and its session's cookie is not this account's to use.
  const { cookie, ...headers } = request.headers;
  const cookies = visibleCookies(cookie).join("; ");
  return {
    method,
    url: origin + path + (query && `?${query}`),
    headers: Object.entries(cookies ? { ...headers, cookie: cookies } : headers),
    context: { mountPath, pathInfo, clientAddress, user: user ?? null },
  };
}
