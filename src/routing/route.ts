import { TooLongError } from "../config/patterns.ts";
import type { RewriteRule } from "../config/types.ts";
import { type Host, webAppFor } from "./host.ts";
import { Inquiry, type RouteRequest } from "./inquiry.ts";
import { applyRules, type RewriteOutcome } from "./rewrite.ts";
import { routeMount } from "./route-mount.ts";
import { isFileOf, routeWebApp } from "./route-web-app.ts";
import type { Snapshot } from "./snapshot.ts";
import { type Found, failure, type Step, type Target } from "./target.ts";
import type { WebApp } from "./web-app.ts";

/** The accounts whose roles count somewhere. `undefined` stands for the roles that belong to no account. */
export type Realm = readonly (string | undefined)[];

/** Who may pass: a user who has, in each entry's realm, one of its roles. */
export type Guard = readonly { readonly roles: readonly string[]; readonly realm: Realm }[];

const FORM_ACTION = /\/j_security_(check|logout)$/;

export interface Route {
  readonly target: Target;
  readonly host: Host | undefined;
  readonly webApp: WebApp | undefined;
  /** Set by rules, on whatever response there is. */
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly guard: Guard | undefined;
  /** Of whatever answers. Its last account owns that, and a script is told of the visitor's roles in it. */
  readonly realm: Realm;
  /** Milliseconds for which the same URL is sure to get the same route. */
  readonly life: number;
}

/** One level's rules, and how it spells a whole path. */
interface RuleLevel {
  readonly rules: readonly RewriteRule[];
  readonly contextPath: string | undefined;
  subjectOf(path: string): string;
}

/** Decides what answers a request. `trace` hears each step. */
export async function route(snapshot: Snapshot, request: RouteRequest, trace?: (step: Step) => void): Promise<Route> {
  const router = new Router(snapshot, new Inquiry(request, snapshot.routing, trace));
  const found = await router.run().catch((error: unknown) => {
    if (error instanceof TooLongError) return failure(414, error.message);
    throw error;
  });
  const { host, webApp, headers, guard, inquiry } = router;
  const { target, account } = found;
  const guarding = realmOf(target.kind === "servlet" ? target.webApp : webApp, found);
  const realm = account === undefined || guarding.includes(account) ? guarding : [account];
  return { target, host, webApp, headers, guard, realm, life: inquiry.life };
}

class Router {
  host: Host | undefined;
  webApp: WebApp | undefined;
  guard: Guard | undefined;
  readonly headers: (readonly [string, string])[] = [];
  #path: string;
  /** The levels whose rules ran, each with the path that it saw. */
  readonly #passed: { level: RuleLevel; path: string }[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    readonly inquiry: Inquiry,
  ) {
    this.#path = inquiry.request.path;
  }

  async run(): Promise<Found> {
    const { request, trace } = this.inquiry;
    const { name, port = request.isSecure ? 443 : 80 } = request.authority;
    const { host, reason, isFleeting } = await this.snapshot.hostTable.find({ name, port });
    if (isFleeting) this.inquiry.markFleeting();
    this.host = host;
    trace?.({ stage: "host", text: host ? `"${host.config.id}", since ${reason}` : reason, at: host?.config.at });

    const origin = `${request.isSecure ? "https" : "http"}://${name}`;
    const { rules } = this.snapshot.configuration;
    const decided = this.#rewrite({ rules, contextPath: undefined, subjectOf: (path) => origin + path });
    if (decided) return decided;
    if (!host) return failure(404, reason);
    if (host.config.closed !== undefined) return failure(403, `The host is closed: ${host.config.closed}`);
    return (
      this.#rewrite({ rules: host.config.rules, contextPath: undefined, subjectOf: (path) => path }) ??
      (await this.#enter(host))
    );
  }

  async #enter(host: Host): Promise<Found> {
    const webApp = webAppFor(host, this.#path);
    this.webApp = webApp;
    if (!webApp) return await this.#serve(host, this.#path);
    const { config, contextPath } = webApp;
    this.inquiry.trace?.({
      stage: "web-app",
      text: `${config.id}${config.root ? ` on ${config.root}` : ""}`,
      at: config.at,
    });
    if (config.closed !== undefined) return failure(403, `The web-app is closed: ${config.closed}`);
    if (this.#path === contextPath) return this.inquiry.slashRedirect();

    const asked = this.#path;
    const action = config.login?.method === "form" && FORM_ACTION.exec(asked)?.[1];
    if (action) return this.#constrain(webApp, asked, { target: { kind: "sign-in", isOut: action === "logout" } });
    const hasRun = this.#passed.some(({ level }) => level.rules === config.rules && level.contextPath === contextPath);
    const level = { rules: config.rules, contextPath, subjectOf: (path: string) => path.slice(contextPath.length) };
    const decided = hasRun ? undefined : this.#rewrite(level);
    if (decided) return decided.target.kind === "proxy" ? this.#constrain(webApp, asked, decided) : decided;
    if (webAppFor(host, this.#path) === webApp) return await this.#serve(host, asked);
    // A rule led out of this web-app, whose own constraints still hold for the path that was asked for.
    return this.#constrain(webApp, asked, await this.#enter(host));
  }

  /** Web-apps come before the resource root. `asked` is the path before the web-app's own rules. */
  async #serve(host: Host, asked: string): Promise<Found> {
    const { inquiry, webApp } = this;
    const path = this.#path;
    const found =
      (webApp && (await routeWebApp(host, webApp, path.slice(webApp.contextPath.length), inquiry))) ??
      (host.space && (await routeMount({ space: host.space, base: "", webApp }, path, inquiry))) ??
      failure(404, `Nothing is served at ${path}`);
    const spellings = [path, ...(found.aliases ?? [])].flatMap((it) => [it, it.normalize()]);
    const aliases = [...new Set(spellings)].filter((it) => it !== path);
    const refusal = this.#refuseAliases(aliases);
    if (refusal) return refusal;
    // An alias may lie under another web-app than the path does, as `/ADMIN` does beside a web-app `/admin`.
    const guardians = new Set([path, ...aliases].flatMap((it) => webAppFor(host, it) ?? []));
    return [...guardians].reduce((result, it) => this.#constrain(it, asked, result, [path, ...aliases]), found);
  }

  /** Gives the answer if a rule decides one. A rule that names another path changes the path instead. */
  #rewrite(level: RuleLevel): Found | undefined {
    if (level.rules.length === 0) return undefined;
    this.#passed.push({ level, path: this.#path });
    const outcome = this.#apply(level, this.#path);
    this.headers.push(...outcome.headers);
    for (const rule of outcome.fired) this.inquiry.trace?.(stepOf(rule, outcome));
    if (outcome.kind === "continue") return undefined;
    if (outcome.kind === "refuse") return failure(outcome.status, "A rule refuses the request");
    if (outcome.kind !== "serve") return { target: outcome };
    this.#path = (outcome.isAbsolute ? "" : (level.contextPath ?? "")) + outcome.path;
    this.inquiry.query = outcome.query;
    return undefined;
  }

  #apply({ rules, contextPath, subjectOf }: RuleLevel, path: string): RewriteOutcome {
    const { host, inquiry } = this;
    const fileExists = (it: string): boolean => host !== undefined && isFileOf(host, (contextPath ?? "") + it, inquiry);
    return applyRules(rules, subjectOf(path), inquiry.context(contextPath, fileExists));
  }

  /** Refuses what a rule would have refused under another spelling. A path that a rule chose is meant to be served. */
  #refuseAliases(aliases: readonly string[]): Found | undefined {
    for (const { level, path } of this.#passed.filter((it) => it.path === this.#path)) {
      for (const alias of aliases.filter((it) => it.startsWith(`${level.contextPath ?? ""}/`))) {
        const outcome = this.#apply(level, alias);
        const rule = outcome.fired.at(-1);
        if (outcome.kind !== "refuse" || !rule?.regexp || rule.regexp.exec(level.subjectOf(path))) continue;
        this.inquiry.trace?.(stepOf(rule, outcome));
        return failure(outcome.status, `A rule refuses ${alias}, which is the same resource`);
      }
    }
    return undefined;
  }

  #constrain(webApp: WebApp, asked: string, found: Found, aliases: readonly string[] = []): Found {
    const { contextPath, constraints, config } = webApp;
    const [path, ...others] = [...new Set([asked, ...aliases])]
      .filter((it) => `${it}/`.startsWith(`${contextPath}/`))
      .map((it) => it.slice(contextPath.length) || "/");
    if (config.closed !== undefined) return failure(403, `The web-app is closed: ${config.closed}`);
    if (path === undefined || config.constraints.length === 0) return found;
    const context = this.inquiry.context(contextPath, () => found.target.kind === "file");
    const { isRefused, needsTls, roles, matched } = constraints.demands(path, others, context);
    for (const { at, roles: named } of matched) {
      this.inquiry.trace?.({
        stage: "guard",
        text: `A constraint applies${named ? `, for the roles [${named}]` : ""}`,
        at,
      });
    }
    if (isRefused) return failure(403, "A security constraint refuses the request");
    if (needsTls && !this.inquiry.request.isSecure) return this.inquiry.secureRedirect();
    if (roles.length === 0) return found;
    this.guard = [...(this.guard ?? []), ...roles.map((list) => ({ roles: list, realm: realmOf(webApp, found) }))];
    this.webApp = webApp;
    return found;
  }
}

/** A web-app that names no account is the operator's, whose own users count beside those of the mount's account. */
function realmOf(webApp: WebApp | undefined, { account }: Found): Realm {
  const own = webApp?.config.account;
  return own === undefined && account !== undefined ? [undefined, account] : [own];
}

function stepOf(rule: RewriteRule, outcome: RewriteOutcome): Step {
  const pattern = rule.regexp ? ` ${rule.regexp.source}` : "";
  if (rule.kind === "set-header") return { stage: "rule", text: `set-header${pattern}: ${rule.name}`, at: rule.at };
  const effect =
    outcome.kind === "serve" ? `serves ${outcome.path}` : outcome.kind === "continue" ? "ends the rules" : "decides";
  return { stage: "rule", text: `${rule.kind}${pattern} ${effect}`, at: rule.at };
}
