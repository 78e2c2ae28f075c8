import type { Log } from "../log.ts";
import { describeError } from "../problem.ts";
import { errorPagePaths, findNamedPage } from "../routing/named-pages.ts";
import type { ApplicationTarget, FileTarget, ServletTarget } from "../routing/target.ts";
import type { Answer, Generation } from "./answer.ts";
import { askEngine, type PageEngines, responseOf } from "./dynamic.ts";
import type { Exchange } from "./exchange.ts";
import type { Failures } from "./operations/failures.ts";
import { Refusal, statusReply, statusResponse } from "./status.ts";

/** Gives the response that asks a visitor to sign in or turns them away, or sets `exchange.user` and gives none. */
export type SignIn = (exchange: Exchange, answer: Answer, generation: Generation) => Promise<Response | undefined>;

export interface ResponderServices {
  readonly engines: PageEngines;
  readonly failures: Pick<Failures, "record">;
  readonly log: Log;
  readonly dev: boolean;
  /** Without it, nobody passes a role constraint. */
  readonly signIn: SignIn | undefined;
}

/** Turns a route into a response. Rejects if a file cannot be read. */
export class Responder {
  constructor(
    private readonly services: ResponderServices,
    private readonly generation: Generation,
    private readonly exchange: Exchange,
    private readonly answer: Answer,
  ) {}

  async respond(): Promise<Response> {
    try {
      const { guard, webApp, target } = this.answer.route;
      // Where there is a login, scripts on the open pages learn who has signed in too.
      const isScript = target.kind === "application" || target.kind === "servlet";
      const asksWho = guard || (webApp?.config.login && (isScript || target.kind === "sign-in"));
      const challenge = asksWho && (await this.#signIn());
      return challenge ? this.#withRuleHeaders(challenge) : await this.#respondToTarget();
    } catch (error) {
      if (error instanceof Refusal) return await this.refuse(error);
      throw error;
    }
  }

  /** Answers with the configured error page, or else with the status alone. */
  async refuse({ status, options }: Refusal): Promise<Response> {
    const page = await this.#errorPage(status).catch((error) => this.#logError(error));
    if (!page) return this.#withRuleHeaders(statusResponse(status, options));
    const headers = { ...page.headers, ...options.headers };
    return this.#withRuleHeaders(new Response(page.body, { status, headers }));
  }

  async #signIn(): Promise<Response | undefined> {
    const { signIn } = this.services;
    if (!signIn && this.answer.route.guard) throw new Refusal(403);
    return await signIn?.(this.exchange, this.answer, this.generation);
  }

  async #respondToTarget(): Promise<Response> {
    const { exchange, answer, services } = this;
    const { target } = answer.route;
    switch (target.kind) {
      case "file":
        return await this.#respondWithFile(target);
      case "redirect":
        return this.#fix(statusReply(target.status, { headers: { location: target.location } }));
      case "error": {
        const options = { detail: services.dev ? target.reason : undefined };
        if (errorPagePaths(answer.route, target.status).length > 0) throw new Refusal(target.status, options);
        return this.#fix(statusReply(target.status, options));
      }
      case "sign-in":
        throw new Refusal(404);
      case "proxy": {
        const { proxy } = await import("./proxy.ts");
        const { limits } = this.generation.snapshot.configuration;
        exchange.server.timeout(exchange.request, 0);
        return this.#withRuleHeaders(await proxy(target, exchange, answer.origin, limits, services.log));
      }
      default:
        return await this.#respondFromEngine(target);
    }
  }

  async #respondWithFile(target: FileTarget): Promise<Response> {
    const { answer, exchange } = this;
    const { method } = exchange.request;
    if (method !== "GET" && method !== "HEAD") throw new Refusal(405, { headers: { allow: "GET, HEAD" } });
    const { guard, headers } = answer.route;
    const served = guard ? { ...target, cacheControl: "private, no-cache" } : target;
    const reply = answer.file ?? (await this.generation.replyFor(served, headers));
    if (!guard) answer.file = reply;
    return await reply.respond(exchange.request, (error) => this.#logError(error));
  }

  async #respondFromEngine(target: ApplicationTarget | ServletTarget): Promise<Response> {
    const { exchange, answer, services } = this;
    const { snapshot, logsAccess } = this.generation;
    const { request } = exchange;
    const body = request.method === "GET" ? undefined : await exchange.body(snapshot.configuration.limits);
    // The engine has a deadline of its own, which the connection's idle timeout must not cut short.
    exchange.server.timeout(request, 0);
    const reply = await askEngine(services.engines, snapshot, target, exchange, answer.origin, body);
    if (reply.failure) {
      const account =
        target.kind === "application" ? (target.tenant ?? target.mount).account : target.webApp.config.account;
      services.failures.record({
        ...reply.failure,
        status: reply.status,
        account,
        url: answer.origin + answer.target.path,
      });
    }
    const response = responseOf(reply, logsAccess || request.method === "HEAD");
    if (exchange.user && !response.headers.has("cache-control")) response.headers.set("cache-control", "private");
    return this.#withRuleHeaders(response);
  }

  async #errorPage(status: number): Promise<{ body: Bun.BodyInit; headers: Record<string, string> } | undefined> {
    const { route, target } = this.answer;
    const { snapshot, contents } = this.generation;
    for (const path of errorPagePaths(route, status)) {
      const page = route.host && (await findNamedPage(snapshot, route.host, path, this.exchange.routeRequest(target)));
      if (!page) continue;
      const { plain } = await contents.representations(page.file);
      const headers = {
        "content-type": page.contentType,
        "content-length": String(plain.size),
        "x-content-type-options": "nosniff",
      };
      return { body: await contents.body(plain, undefined, (error) => this.#logError(error)), headers };
    }
    return undefined;
  }

  #fix([body, { status, headers }]: [Uint8Array, ResponseInit]): Response {
    const response = this.#withRuleHeaders(new Response(body, { status, headers }));
    if (!this.answer.route.guard) this.answer.fixed = [body, { status, headers: new Headers(response.headers) }];
    return response;
  }

  #withRuleHeaders(response: Response): Response {
    for (const [name, value] of this.answer.route.headers) response.headers.set(name, value);
    return response;
  }

  #logError(error: unknown): undefined {
    this.services.log("ERROR", describeError(error));
    return undefined;
  }
}
