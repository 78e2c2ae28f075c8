import { LRUCache } from "lru-cache";
import { type Log, oneLine } from "../../log.ts";
import { hashToken, isPassword, isSameSecret, nameInToken, randomHex, signature } from "./secrets.ts";
import type { StoredUser, UserStore } from "./store.ts";
import { Throttle } from "./throttle.ts";
import { LONGEST_NAME, LONGEST_PASSWORD, normalName } from "./users.ts";

export const TICKET_LIFE = 12 * 60 * 60_000;
const MOST_SIGNED_OUT = 200;
const TICKET = /^([\w-]+)\.(\d{1,15})\.([\da-f]{16})\.([\w-]+)$/;

/**
 * Finds out who someone is, from a password, a token or a ticket. A ticket is what signing in gives: it is signed with
 * its user's own key and names the one place where it counts, so every process that has the users can check it.
 */
export class Authenticator {
  readonly #throttle = new Throttle();
  /** Passwords that were right or are being checked, so that Basic does not cost a hash for each request. */
  readonly #verdicts = new LRUCache<string, Promise<boolean>>({ max: 5000, ttl: 10 * 60_000 });
  readonly #verdictKey = randomHex(32);

  constructor(
    private readonly store: UserStore,
    private readonly log: Log,
  ) {}

  /** Throws an `AdminRefusal` if the attempt is throttled. */
  async byPassword(written: string, password: string, address: string): Promise<StoredUser | undefined> {
    if (password === "" || written.length > LONGEST_NAME || password.length > LONGEST_PASSWORD) return undefined;
    const name = normalName(written);
    const user = await this.store.get(name);
    this.#throttle.admit(name, address);
    const key = signature(this.#verdictKey, name, password, user?.passwordHash, address);
    const known = this.#verdicts.get(key);
    if (known) return (await known) ? user : undefined;

    const forgive = this.#throttle.charge(name, address);
    const verdict = isPassword(password, user?.passwordHash);
    this.#verdicts.set(key, verdict);
    let isRight = false;
    try {
      isRight = await verdict;
    } finally {
      if (isRight) forgive();
      else this.#verdicts.delete(key);
    }
    if (isRight) return user;
    // What is no user's name may be a password typed in the wrong field.
    this.log("WARNING", `Sign-in failed for ${user ? oneLine(name) : "an unknown user"} from ${address}`);
    return undefined;
  }

  async byToken(token: string): Promise<StoredUser | undefined> {
    const name = nameInToken(token);
    const user = name === undefined ? undefined : await this.store.get(name);
    const hash = hashToken(token);
    const found = user?.tokens.find((it) => isSameSecret(it.hash, hash));
    return found && (found.expiresAt ?? Infinity) > Date.now() ? user : undefined;
  }

  issueTicket({ name, cookieKey }: StoredUser, audience: string): string {
    const body = [Buffer.from(name).toString("base64url"), Date.now() + TICKET_LIFE, randomHex(8)].join(".");
    return `${body}.${signature(cookieKey, body, audience)}`;
  }

  async byTicket(ticket: string, audience: string): Promise<StoredUser | undefined> {
    return (await this.#check(ticket, audience))?.user;
  }

  /** Makes a ticket worthless, and every copy of it. */
  async endTicket(ticket: string, audience: string): Promise<void> {
    const found = await this.#check(ticket, audience);
    if (!found) return;
    const { id, expiresAt } = found;
    await this.store.update(found.user.name, (user) => {
      if (!user) return undefined;
      const signedOut = [...user.signedOut.filter((it) => it.expiresAt > Date.now()), { id, expiresAt }];
      if (signedOut.length <= MOST_SIGNED_OUT) return { ...user, signedOut };
      return { ...user, signedOut: [], cookieKey: randomHex(32) };
    });
  }

  async #check(
    ticket: string,
    audience: string,
  ): Promise<{ user: StoredUser; id: string; expiresAt: number } | undefined> {
    const [, name, end, id = "", given = ""] = TICKET.exec(ticket) ?? [];
    const expiresAt = Number(end);
    if (name === undefined || expiresAt <= Date.now()) return undefined;
    const user = await this.store.get(Buffer.from(name, "base64url").toString());
    if (!user || !isSameSecret(given, signature(user.cookieKey, [name, end, id].join("."), audience))) return undefined;
    return user.signedOut.some((it) => it.id === id) ? undefined : { user, id, expiresAt };
  }
}
