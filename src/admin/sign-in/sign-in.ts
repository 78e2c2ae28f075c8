import type { Exchange } from "../../http/exchange.ts";
import type { SignIn } from "../../http/responder.ts";
import { Refusal } from "../../http/status.ts";
import type { Log } from "../../log.ts";
import { describeError } from "../../problem.ts";
import type { Realm, Route } from "../../routing/route.ts";
import { AdminRefusal } from "../refusal.ts";
import type { Authenticator } from "../users/authenticator.ts";
import { type Principal, rolesIn } from "../users/roles.ts";
import { FormLogin } from "./form-login.ts";

/** Signs visitors in to web-apps, by Basic unless the web-app asks for a form. */
export function signInWith(authenticator: Authenticator, log: Log): SignIn {
  const signIn: SignIn = async (exchange, answer, generation) => {
    const { route } = answer;
    const login = route.webApp?.config.login ?? { method: "basic", realm: "copal" };
    const form = login.method === "form" && new FormLogin(authenticator, login, exchange, answer, generation);
    if (form && route.target.kind === "sign-in") {
      if (!route.target.isOut) return await form.signIn();
      return await form.signOut((error) => log("WARNING", `A sign-out is not on record: ${describeError(error)}`));
    }
    const user = await (form ? form.identify() : byBasic(authenticator, exchange));
    if (user) return admit(user, route, exchange);
    if (!route.guard) return undefined;
    if (form) return await form.challenge();
    const realm = (login.method === "basic" ? login.realm : "").replace(/[^ -~]|["\\]/g, "_");
    const headers = { "www-authenticate": `Basic realm="${realm}", charset="UTF-8"`, "cache-control": "no-store" };
    throw new Refusal(401, { headers });
  };
  return (...request) =>
    signIn(...request).catch((error: unknown) => {
      if (!(error instanceof AdminRefusal)) throw error;
      throw new Refusal(error.status, { detail: error.message, headers: error.headers });
    });
}

async function byBasic(authenticator: Authenticator, exchange: Exchange): Promise<Principal | undefined> {
  const encoded = /^Basic +(\S+)$/i.exec(exchange.request.headers.get("authorization") ?? "")?.[1];
  const [, name, password = ""] = /^([^:]*):(.*)$/s.exec(Buffer.from(encoded ?? "", "base64").toString()) ?? [];
  return name === undefined ? undefined : await authenticator.byPassword(name, password, exchange.clientAddress);
}

function admit(user: Principal, { guard = [], realm }: Route, exchange: Exchange): undefined {
  const passes = guard.every(({ roles, realm: own }) =>
    rolesInRealm(user, own).some((role) => roles.includes(role) || roles.includes("*")),
  );
  if (!passes) throw new Refusal(403, { headers: { "cache-control": "no-store" } });
  const roles = rolesInRealm(user, realm);
  // Another account's user is a stranger here, even on a page that is open to all.
  if (roles.length > 0 || guard.length > 0) exchange.user = { name: user.name, roles };
  return undefined;
}

function rolesInRealm(user: Principal, realm: Realm): string[] {
  return [...new Set(realm.flatMap((account) => rolesIn(user, account)))];
}
