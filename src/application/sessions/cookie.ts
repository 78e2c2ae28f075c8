import type { ApplicationRequest } from "../exchange.ts";
import { encodePath } from "../url-encoding.ts";

/**
 * A session's id shows in pages, URLs and logs, so it proves nothing. It is the hash of a secret that only
 * the cookie holds, and so nothing that the server stores or prints can take a session over.
 */
export interface Ticket {
  readonly id: string;
  readonly secret: string;
}

export function issueTicket(): Ticket {
  const secret = crypto.getRandomValues(new Uint8Array(16)).toHex();
  return { id: idOf(secret), secret };
}

/** The server's own cookies, which scripts neither read nor set. */
export function isReservedCookie(nameOrPair: string): boolean {
  return /^[\s=]*(__(host|secure)-)?copal/i.test(nameOrPair);
}

/** The pairs of a `Cookie` header that scripts may see. */
export function visibleCookies(header = ""): string[] {
  return header.split(/;\s*/).filter((pair) => pair !== "" && !isReservedCookie(pair));
}

/** One application's cookie. Its name is its own, since mounts can lie inside each other. */
export class SessionCookie {
  readonly #name: string;
  readonly #pattern: RegExp;

  constructor(applicationID: string) {
    this.#name = `copal-${Bun.SHA256.hash(applicationID, "hex").slice(0, 12)}`;
    this.#pattern = new RegExp(`(?:^|;)\\s*${this.#name}=([0-9a-f]{32})\\.([0-9a-f]{32})\\s*(?:;|$)`);
  }

  read({ headers }: ApplicationRequest): Ticket | undefined {
    const [, id, secret] = this.#pattern.exec(headers.cookie ?? "") ?? [];
    return secret !== undefined && id === idOf(secret) ? { id, secret } : undefined;
  }

  /** Without a ticket, the header removes the cookie. */
  header({ mountPath, origin }: ApplicationRequest, ticket: Ticket | undefined): [string, string] {
    const value = ticket ? `${ticket.id}.${ticket.secret}` : "; Max-Age=0";
    const secure = origin.startsWith("https:") ? "; Secure" : "";
    return [
      "set-cookie",
      `${this.#name}=${value}; Path=${encodePath(mountPath) || "/"}; HttpOnly; SameSite=Lax${secure}`,
    ];
  }
}

function idOf(secret: string): string {
  return Bun.SHA256.hash(secret, "hex").slice(0, 32);
}
