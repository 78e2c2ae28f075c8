import type { Server } from "bun";
import { Hono } from "hono/tiny";
import { parseDigestPath } from "../assembly/digest-path.ts";
import { CopalError, describeError } from "../problem.ts";
import { route } from "../routing/route.ts";
import type { Snapshot } from "../routing/snapshot.ts";
import { ChangedFileError } from "../volume/volume.ts";
import { type Answer, Generation } from "./answer.ts";
import { Exchange, peerOf } from "./exchange.ts";
import { forwardedClient } from "./forwarded.ts";
import type { AccessLogs } from "./operations/access-log.ts";
import type { Metrics } from "./operations/metrics.ts";
import { completedUrl, originOf, parseTarget } from "./request-target.ts";
import { Responder, type ResponderServices } from "./responder.ts";
import { Refusal, statusResponse } from "./status.ts";

/** How long a request waits for the new version of a file that is being copied over in place. */
const REPLACEMENT_WAIT = 5000;
const REPLACEMENT_PAUSE = 50;

export type Handler = (request: Request, server: Server<undefined>) => Response | Promise<Response>;

export interface FrontServices extends ResponderServices {
  readonly accessLogs: AccessLogs;
  readonly metrics: Metrics;
  /** Reloads now if anything on disk has changed. */
  refresh(): Promise<void>;
  readonly cluster?: { catchUp(): Promise<void> };
}

/** Answers the requests of every listener from the current snapshot. */
export class Front {
  #generation: Generation;
  readonly #app = new Hono<{ Bindings: Exchange }>({ getPath: () => "/" });

  constructor(
    snapshot: Snapshot,
    private readonly services: FrontServices,
  ) {
    this.#generation = new Generation(snapshot);
    // Hono cannot add routes later and half decodes paths, so its one route leads to our own tables.
    this.#app.all("*", ({ env }) => this.#handle(env));
    this.#app.onError((error, { env }) => statusResponse(500, this.#failure(500, error, env).options));
  }

  get generation(): Generation {
    return this.#generation;
  }

  swap(snapshot: Snapshot): void {
    this.#generation = new Generation(snapshot);
  }

  /** A URL that has been answered before gets its response at once: no disk, no search path, no promise. */
  handler(isSecure: boolean): Handler {
    const { dev } = this.services;
    const scheme = isSecure ? "https:" : "http:";
    return (request, server) => {
      const { answers, isTrustedProxy, isObserved } = this.#generation;
      const started = isObserved ? performance.now() : 0;
      // A request line may hold a whole URL, whose scheme is only the client's word.
      const sent = request.url;
      const own = sent.startsWith(scheme) ? sent : completedUrl(request, scheme, server.port);
      const peer = isTrustedProxy && peerOf(request, server);
      const client =
        peer && isTrustedProxy(peer)
          ? forwardedClient({ url: own, address: peer }, request.headers, isTrustedProxy)
          : undefined;
      const url = client?.url ?? own;

      const answer = dev || request.method !== "GET" ? undefined : answers.get(url);
      const response = answer && (answer.fixed ? new Response(...answer.fixed) : answer.file?.atOnce(request));
      if (response && started === 0) return response;
      const exchange = new Exchange(request, server, url, client?.address ?? peer, started);
      return response ? this.#observed(exchange, response, answer, true) : this.#app.fetch(request, exchange);
    };
  }

  async #handle(exchange: Exchange): Promise<Response> {
    if (this.services.dev) await this.services.refresh();
    for (let waited = 0; ; waited += REPLACEMENT_PAUSE) {
      const generation = this.#generation;
      generation.snapshot.retain();
      try {
        const response = await this.#attempt(exchange, generation, waited < REPLACEMENT_WAIT);
        if (response) return response;
      } finally {
        generation.snapshot.release();
      }
      await Bun.sleep(REPLACEMENT_PAUSE);
    }
  }

  /** Gives nothing if a file changed under the request, and it should be tried again. */
  async #attempt(exchange: Exchange, generation: Generation, mayRetry: boolean): Promise<Response | undefined> {
    const known = generation.answers.get(exchange.url);
    const answer = known ?? (await this.#route(exchange, generation));
    if (typeof answer === "string") return await this.#badRequest(exchange, generation, answer);

    // A page from a node that is a moment ahead names files of a release that this one has yet to take.
    if (this.services.cluster && answer.route.target.kind !== "file" && parseDigestPath(answer.target.path)) {
      await this.services.cluster.catchUp();
      if (mayRetry && this.#generation !== generation) return undefined;
    }

    const responder = new Responder(this.services, generation, exchange, answer);
    let response: Response;
    try {
      response = await responder.respond();
      if (response.status === 503 && mayRetry && (await this.#wasOvertaken(exchange, generation))) return undefined;
    } catch (error) {
      const hasChanged = error instanceof ChangedFileError;
      if (hasChanged && mayRetry) return undefined;
      response = await responder.refuse(this.#failure(hasChanged ? 503 : 500, error, exchange, answer));
    }
    return this.#observed(exchange, response, answer, known !== undefined);
  }

  async #route(exchange: Exchange, { snapshot, answers }: Generation): Promise<Answer | string> {
    const target = parseTarget(exchange.url);
    if (typeof target === "string") return target;
    const found = await route(snapshot, exchange.routeRequest(target));
    const answer = { target, origin: originOf(target), route: found, file: undefined, fixed: undefined };
    answers.set(exchange.url, answer, found.target.kind === "file", found.life);
    return answer;
  }

  /** A bad path still belongs in the access log of the host that it was sent to. */
  async #badRequest(exchange: Exchange, { snapshot, logsAccess }: Generation, detail: string): Promise<Response> {
    const response = this.#observed(exchange, statusResponse(400, { detail }), undefined, false);
    const target = parseTarget(exchange.url.split("/", 3).join("/"));
    if (!logsAccess || typeof target === "string") return response;
    const { name, port = target.isSecure ? 443 : 80 } = target.authority;
    const log = (await snapshot.hostTable.find({ name, port })).host?.config.accessLog;
    const elapsed = performance.now() - exchange.started;
    if (log) this.services.accessLogs.write(log, { exchange, response, target, elapsed });
    return response;
  }

  /** An engine opens archives by path, so it cannot answer between an archive's replacement and the reload. */
  async #wasOvertaken({ request }: Exchange, generation: Generation): Promise<boolean> {
    if (request.method !== "GET" && request.method !== "HEAD") return false;
    await this.services.refresh();
    return this.#generation !== generation;
  }

  #failure(status: 500 | 503, error: unknown, { url }: Exchange, answer?: Answer): Refusal {
    const id = crypto.getRandomValues(new Uint8Array(6)).toHex();
    const detail = (error instanceof Error && !(error instanceof CopalError) && error.stack) || describeError(error);
    this.services.failures.record({
      id,
      status,
      detail,
      account: undefined,
      url: answer ? answer.origin + answer.target.path : url.replace(/\?.*/, ""),
    });
    const headers = { "cache-control": "no-store", ...(status === 503 && { "retry-after": "1" }) };
    return new Refusal(status, { detail: `Error id: ${id}${this.services.dev ? `\n\n${detail}` : ""}`, headers });
  }

  #observed(exchange: Exchange, response: Response, answer: Answer | undefined, wasKnown: boolean): Response {
    if (exchange.started === 0) return response;
    const elapsed = performance.now() - exchange.started;
    this.services.metrics.record(answer?.route.target.kind ?? "error", response.status, elapsed, wasKnown);
    const log = answer?.route.host?.config.accessLog;
    if (log) this.services.accessLogs.write(log, { exchange, response, target: answer.target, elapsed });
    return response;
  }
}
