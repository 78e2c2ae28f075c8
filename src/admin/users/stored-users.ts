import { isAccountName } from "../../assembly/identity.ts";
import { AdminRefusal } from "../refusal.ts";
import { describeGrant, hasRole, isRootAdmin, isSameGrant, type Principal, ROLES } from "./roles.ts";
import { hashPassword, hashToken, newToken, randomHex } from "./secrets.ts";
import type { Grant, StoredToken, StoredUser, UserStore } from "./store.ts";
import {
  LONGEST_NAME,
  LONGEST_PASSWORD,
  type NewToken,
  normalName,
  type RoleChange,
  SHORTEST_PASSWORD,
  type Token,
  type User,
  type Users,
} from "./users.ts";

const USER_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}\p{M}_.+@-]*$/u;
const ROLE_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}\p{M}_.:/@-]{0,127}$/u;
const MOST_TOKENS = 100;
const MOST_ROLES = 1000;
const LONGEST_TOKEN_LIFE = 3650;
const DAY = 24 * 60 * 60_000;

/** Whoever can open the store may do anything to it. */
const OPERATOR: Principal = { name: "", roles: [{ role: "ROOT_ADMIN" }] };

/** The users of a store, as far as `actor` may see and change them. */
export class StoredUsers implements Users {
  constructor(
    private readonly store: UserStore,
    private readonly actor = OPERATOR,
  ) {}

  async list(): Promise<User[]> {
    return (await this.store.all()).filter((user) => this.#sees(user)).map((user) => this.#shown(user));
  }

  async add({ name: written, password, roles }: Parameters<Users["add"]>[0]): Promise<User> {
    const name = normalName(written);
    if (!USER_NAME.test(name) || name.length > LONGEST_NAME) {
      throw new AdminRefusal(422, `"${written}" cannot be a user's name: use letters, digits and . _ + @ -`);
    }
    if (roles.length === 0) throw new AdminRefusal(422, "A new user needs a role, such as USER");
    const granted = this.#changed([], { grant: roles, revoke: [] });
    const passwordHash = password === undefined ? undefined : await hashPassword(checkedPassword(password));
    const empty = { signedOut: [], tokens: [], createdAt: Date.now() };
    const user = { name, passwordHash, cookieKey: randomHex(32), roles: granted, ...empty };
    await this.store.update(name, (existing) => {
      if (existing) throw new AdminRefusal(409, `The name ${name} is taken`);
      return user;
    });
    return this.#shown(user);
  }

  async remove(name: string): Promise<void> {
    await this.store.update(normalName(name), (user) => {
      if (this.#controlled(name, user).name !== this.actor.name) return undefined;
      throw new AdminRefusal(403, "You cannot remove yourself: ask another administrator");
    });
  }

  async setPassword(name: string, password: string): Promise<void> {
    this.#controlled(name, await this.store.get(normalName(name)));
    const passwordHash = await hashPassword(checkedPassword(password));
    await this.#edit(name, () => ({ passwordHash, cookieKey: randomHex(32), signedOut: [] }));
  }

  async changeRoles(name: string, change: RoleChange): Promise<User> {
    let changed: StoredUser | undefined;
    await this.store.update(normalName(name), (found) => {
      const user = this.#seen(name, found);
      changed = { ...user, roles: this.#changed(user.roles, change) };
      return changed;
    });
    return this.#shown(changed as StoredUser);
  }

  async listTokens(name: string): Promise<Token[]> {
    return this.#controlled(name, await this.store.get(normalName(name))).tokens.map(shownToken);
  }

  async createToken(name: string, { label = "", days }: Parameters<Users["createToken"]>[1]): Promise<NewToken> {
    if (days !== undefined && !(days >= 1 && days <= LONGEST_TOKEN_LIFE)) {
      throw new AdminRefusal(422, `A token lasts 1 to ${LONGEST_TOKEN_LIFE} days, or until it is revoked`);
    }
    const token = newToken(normalName(name));
    const createdAt = Date.now();
    const stored = { id: randomHex(4), label, hash: hashToken(token), createdAt };
    const kept = days === undefined ? stored : { ...stored, expiresAt: createdAt + days * DAY };
    await this.#edit(name, ({ tokens }) => {
      if (tokens.length >= MOST_TOKENS)
        throw new AdminRefusal(422, `${name} has ${MOST_TOKENS} tokens: revoke one first`);
      return { tokens: [...tokens, kept] };
    });
    return { ...shownToken(kept), token };
  }

  async revokeToken(name: string, id: string): Promise<void> {
    await this.#edit(name, ({ tokens }) => {
      if (!tokens.some((it) => it.id === id)) throw new AdminRefusal(404, `${name} has no token with the id "${id}"`);
      return { tokens: tokens.filter((it) => it.id !== id) };
    });
  }

  #edit(name: string, change: (user: StoredUser) => Partial<StoredUser>): Promise<void> {
    return this.store.update(normalName(name), (user) => {
      const controlled = this.#controlled(name, user);
      return { ...controlled, ...change(controlled) };
    });
  }

  #changed(roles: readonly Grant[], { grant, revoke }: RoleChange): Grant[] {
    const [added, removed] = [grant.map(checkedGrant), revoke.map(checkedGrant)];
    const beyond = [...added, ...removed].find((it) => !this.#administers(it));
    if (beyond) {
      const needed = beyond.account === undefined ? "ROOT_ADMIN" : `LOCAL_ADMIN in ${beyond.account}`;
      throw new AdminRefusal(403, `Granting or revoking ${describeGrant(beyond)} needs ${needed}`);
    }
    const absent = removed.find((it) => !roles.some((held) => isSameGrant(held, it)));
    if (absent) throw new AdminRefusal(422, `The user does not have the role ${describeGrant(absent)}`);
    const all = [...roles.filter((held) => !removed.some((it) => isSameGrant(held, it))), ...added];
    if (all.length > MOST_ROLES) throw new AdminRefusal(422, `A user may have up to ${MOST_ROLES} roles`);
    return all.filter((it, index) => all.findIndex((other) => isSameGrant(it, other)) === index);
  }

  #administers({ account }: Grant): boolean {
    return hasRole(this.actor, "LOCAL_ADMIN", account);
  }

  #sees({ name, roles }: StoredUser): boolean {
    return name === this.actor.name || isRootAdmin(this.actor) || roles.some((it) => this.#administers(it));
  }

  #seen(name: string, user: StoredUser | undefined): StoredUser {
    if (user && this.#sees(user)) return user;
    throw new AdminRefusal(404, `There is no user "${name}"`);
  }

  /** Whoever sets a password or makes a token can act as that user, so they must already have all the user's powers. */
  #controlled(name: string, found: StoredUser | undefined): StoredUser {
    const user = this.#seen(name, found);
    if (user.name === this.actor.name || user.roles.every((it) => this.#administers(it))) return user;
    throw new AdminRefusal(403, `${user.name} has roles outside your accounts, so this needs ROOT_ADMIN`);
  }

  #shown({ name, roles, passwordHash, createdAt }: StoredUser): User {
    return {
      name,
      roles: roles.filter((it) => name === this.actor.name || this.#administers(it)),
      hasPassword: passwordHash !== undefined,
      createdAt: new Date(createdAt).toISOString(),
    };
  }
}

function shownToken({ id, label, createdAt, expiresAt }: StoredToken): Token {
  const end = expiresAt === undefined ? undefined : new Date(expiresAt).toISOString();
  return { id, label, createdAt: new Date(createdAt).toISOString(), expiresAt: end };
}

function checkedPassword(password: string): string {
  if ([...password].length >= SHORTEST_PASSWORD && password.length <= LONGEST_PASSWORD) return password;
  throw new AdminRefusal(422, `A password needs ${SHORTEST_PASSWORD} to ${LONGEST_PASSWORD} characters`);
}

function checkedGrant({ role, account }: Grant): Grant {
  if (!ROLE_NAME.test(role))
    throw new AdminRefusal(422, `"${role}" cannot be a role's name: use letters, digits and dashes`);
  // "user" and "developer" are common in web.xml. These two are far more likely slips that would grant nothing.
  const meant = ROLES.slice(2).find((it) => it !== role && it === role.toUpperCase().replace("-", "_"));
  if (meant) throw new AdminRefusal(422, `There is no role ${role}. Did you mean ${meant}?`);
  if (role === "ROOT_ADMIN" && account !== undefined) {
    throw new AdminRefusal(
      422,
      "ROOT_ADMIN is a role of the whole server: give no account with it, or use LOCAL_ADMIN",
    );
  }
  if (account !== undefined) {
    if (isAccountName(account)) return { role, account };
    throw new AdminRefusal(422, `"${account}" cannot be an account's name: use letters, digits and dashes`);
  }
  if (role === "LOCAL_ADMIN" || role === "DEVELOPER")
    throw new AdminRefusal(422, `${role} is a role in an account: name one`);
  return { role };
}
