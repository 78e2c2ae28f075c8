import { isForeign } from "../../application/request/provenance.ts";
import type { LoginConfig } from "../../config/types.ts";
import type { Answer, Generation } from "../../http/answer.ts";
import type { Exchange } from "../../http/exchange.ts";
import { Refusal } from "../../http/status.ts";
import { encodePath, encodeUnsafe } from "../../routing/rewrite-target.ts";
import type { Authenticator } from "../users/authenticator.ts";
import type { StoredUser } from "../users/store.ts";
import { builtInLoginPage, namedLoginPage, seeOther, signOutPage } from "./pages.ts";

const LARGEST_FORM = 16 * 1024;
const LONGEST_RETURN = 2000;

/** The servlet specification's form login, for one request to one web-app. */
export class FormLogin {
  readonly #cookies: Bun.CookieMap;
  readonly #base: string;
  /** A ticket counts in this web-app of this host alone. */
  readonly #audience: string;
  /** Web-apps can lie inside each other, so each has cookie names of its own. */
  readonly #ticketCookie: string;
  readonly #returnCookie: string;

  constructor(
    private readonly authenticator: Authenticator,
    private readonly config: Extract<LoginConfig, { method: "form" }>,
    private readonly exchange: Exchange,
    private readonly answer: Answer,
    private readonly generation: Generation,
  ) {
    this.#cookies = new Bun.CookieMap(exchange.request.headers.get("cookie") ?? "");
    this.#base = encodePath(answer.route.webApp?.contextPath ?? "");
    this.#audience = `${answer.target.authority.name}${this.#base}/`;
    const suffix = Bun.SHA256.hash(this.#audience, "hex").slice(0, 12);
    this.#ticketCookie = `copal-user-${suffix}`;
    this.#returnCookie = `copal-return-${suffix}`;
  }

  identify(): Promise<StoredUser | undefined> {
    return this.authenticator.byTicket(this.#ticket, this.#audience);
  }

  async challenge(): Promise<Response> {
    const response = await this.#loginPage(false);
    const { method, headers } = this.exchange.request;
    // The login page's own images and styles may be guarded too, and are not where the visitor wanted to go.
    const isPage = headers.get("accept")?.includes("text/html") || !headers.has("referer");
    const { path, query } = this.answer.target;
    const wanted = encodePath(path) + (query && `?${encodeUnsafe(query)}`);
    if (method === "GET" && isPage && encodeURIComponent(wanted).length <= LONGEST_RETURN) {
      this.#setCookie(response, this.#returnCookie, wanted);
    }
    return response;
  }

  /** Answers `j_security_check`. */
  async signIn(): Promise<Response> {
    if (!this.#isPost()) return await this.#loginPage(false);
    const body = await this.exchange.body({
      ...this.generation.snapshot.configuration.limits,
      requestBody: LARGEST_FORM,
    });
    const form = new URLSearchParams(new TextDecoder().decode(body));
    const [name, password] = [form.get("j_username") ?? "", form.get("j_password") ?? ""];
    const user = await this.authenticator.byPassword(name, password, this.exchange.clientAddress);
    if (!user) return await this.#loginPage(true);
    const wanted = [form.get("j_uri"), this.#cookies.get(this.#returnCookie)].map((it) => this.#withinWebApp(it));
    const response = seeOther(wanted.find(Boolean) ?? `${this.#base}/`);
    this.#setCookie(response, this.#ticketCookie, this.authenticator.issueTicket(user, this.#audience));
    this.#setCookie(response, this.#returnCookie, undefined);
    return response;
  }

  /** Answers `j_security_logout`. `onFailure` hears if copies of the cookie could not be ended. */
  async signOut(onFailure: (error: unknown) => void): Promise<Response> {
    if (!this.#isPost()) return signOutPage(this.#beside("j_security_logout"));
    await this.authenticator.endTicket(this.#ticket, this.#audience).catch(onFailure);
    const response = seeOther(`${this.#base}/`);
    this.#setCookie(response, this.#ticketCookie, undefined);
    return response;
  }

  get #ticket(): string {
    return this.#cookies.get(this.#ticketCookie) ?? "";
  }

  #isPost(): boolean {
    const { method, headers } = this.exchange.request;
    if (method === "GET" || method === "HEAD") return false;
    if (method !== "POST") throw new Refusal(405, { headers: { allow: "GET, HEAD, POST" } });
    if (!isForeign({ headers: Object.fromEntries(headers), origin: this.answer.origin }, false)) return true;
    throw new Refusal(403, { detail: "The form was sent from another site" });
  }

  async #loginPage(hasFailed: boolean): Promise<Response> {
    const location = hasFailed ? this.config.errorPage : this.config.loginPage;
    const named = await namedLoginPage(location, this.exchange, this.answer, this.generation);
    return named ?? builtInLoginPage(this.#beside("j_security_check"), hasFailed);
  }

  /** In the folder that was asked for, which the constraints are known to leave reachable. */
  #beside(name: string): string {
    const { path } = this.answer.target;
    const folder = encodePath(path.slice(0, path.lastIndexOf("/") + 1));
    return (folder.startsWith(`${this.#base}/`) ? folder : `${this.#base}/`) + name;
  }

  #withinWebApp(location: string | null): string | undefined {
    const { origin } = this.answer;
    const url = location ? URL.parse(location, origin) : null;
    const isOwn = url?.origin === origin && url.pathname.startsWith(`${this.#base}/`) && !url.pathname.startsWith("//");
    return isOwn ? url.pathname + url.search : undefined;
  }

  #setCookie({ headers }: Response, name: string, value: string | undefined): void {
    const written = value === undefined ? "; Max-Age=0" : encodeURIComponent(value);
    const secure = this.answer.target.isSecure ? "; Secure" : "";
    // For the whole host: a mount has many spellings, such as /SHOP and /~acme/shop, and a cookie's path only one.
    headers.append("set-cookie", `${name}=${written}; Path=/; HttpOnly; SameSite=Lax${secure}`);
  }
}
