import { isIP } from "node:net";
import { hostname } from "node:os";
import { parseAuthority } from "../../config/host-name.ts";
import { networkOf } from "../../config/network.ts";
import { peerOf } from "../../http/exchange.ts";
import { forwardedClient } from "../../http/forwarded.ts";
import { AdminRefusal } from "../refusal.ts";
import type { Authenticator } from "../users/authenticator.ts";
import type { Principal } from "../users/roles.ts";
import type { Call } from "./endpoint.ts";

/** A web-app's audience always holds a slash, so no ticket from a tenant's login counts here. */
export const CONSOLE_AUDIENCE = "admin";

export function bearerOf({ headers }: Request): string {
  return /^Bearer +(\S+)$/i.exec(headers.get("authorization") ?? "")?.[1] ?? "";
}

/**
 * Only a header proves who calls. A cookie would also be sent to the tenants on other ports of the same host name, and
 * a browser would add one, or a remembered Basic password, to requests that another site forged.
 */
export async function identify(request: Request, authenticator: Authenticator): Promise<Principal> {
  const bearer = bearerOf(request);
  const user = (await authenticator.byToken(bearer)) ?? (await authenticator.byTicket(bearer, CONSOLE_AUDIENCE));
  if (user) return user;
  const cause = bearer
    ? "The token is wrong, expired or revoked"
    : 'A token is needed, as "Authorization: Bearer TOKEN"';
  throw new AdminRefusal(401, `${cause}. Make one with "copal user token create NAME"`);
}

/** Against DNS rebinding: a stranger can point a name of theirs at this port, but cannot make it one of these. */
export function requireOwnHostName({ headers }: Request, hostNames: readonly string[]): void {
  const name = parseAuthority(headers.get("host") ?? "")?.name ?? "";
  const own = ["localhost", hostname(), ...hostNames].map((it) => parseAuthority(it)?.name);
  if (isIP(name.replace(/^\[|\]$/g, "")) || own.includes(name)) return;
  throw new AdminRefusal(
    421,
    `The console is not served as "${name}". Use its address, or add the name to --admin-host`,
  );
}

/** Whatever a page of another origin sends is refused, and that includes a tenant's page on another port. */
export function requireOwnOrigin({ headers }: Request, hostNames: readonly string[]): void {
  const origin = headers.get("origin");
  if (origin === null || headers.get("sec-fetch-site") === "same-origin") return;
  const host = URL.parse(origin)?.host;
  if (host !== undefined && [headers.get("host"), ...hostNames].includes(host)) return;
  throw new AdminRefusal(403, "A page of another origin may not call the admin API");
}

export function clientAddressOf({ request, listener, server }: Call): string {
  const peer = { url: request.url, address: peerOf(request, listener) };
  return forwardedClient(peer, request.headers, networkOf(server.snapshot.configuration.trustedProxies)).address;
}
