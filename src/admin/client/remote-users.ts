import * as v from "valibot";
import {
  type NewToken,
  NewTokenSchema,
  type RoleChange,
  type Token,
  TokenSchema,
  type User,
  UserSchema,
  type Users,
} from "../users/users.ts";
import type { AdminConnection } from "./connection.ts";

/** The users of a server, through its admin API. */
export class RemoteUsers implements Users {
  constructor(private readonly connection: AdminConnection) {}

  list(): Promise<User[]> {
    return this.connection.call("GET", "/users", v.array(UserSchema));
  }

  add(user: Parameters<Users["add"]>[0]): Promise<User> {
    return this.connection.call("POST", "/users", UserSchema, { json: user });
  }

  remove(name: string): Promise<void> {
    return this.connection.call("DELETE", pathOf(name), v.void());
  }

  setPassword(name: string, password: string): Promise<void> {
    return this.connection.call("PUT", pathOf(name, "password"), v.void(), { json: { password } });
  }

  changeRoles(name: string, change: RoleChange): Promise<User> {
    return this.connection.call("PATCH", pathOf(name, "roles"), UserSchema, { json: change });
  }

  listTokens(name: string): Promise<Token[]> {
    return this.connection.call("GET", pathOf(name, "tokens"), v.array(TokenSchema));
  }

  createToken(name: string, settings: Parameters<Users["createToken"]>[1]): Promise<NewToken> {
    return this.connection.call("POST", pathOf(name, "tokens"), NewTokenSchema, { json: settings });
  }

  revokeToken(name: string, id: string): Promise<void> {
    return this.connection.call("DELETE", pathOf(name, "tokens", id), v.void());
  }
}

/** A URL drops `..` with the segment before it, which would turn revoking a token into removing its user. */
function pathOf(...segments: readonly string[]): string {
  return `/users/${segments.map((it) => encodeURIComponent(/^\.{0,2}$/.test(it) ? `"${it}"` : it)).join("/")}`;
}
