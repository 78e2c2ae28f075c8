import * as v from "valibot";
import { type Grant, GrantSchema } from "./store.ts";

export const LONGEST_NAME = 128;
export const SHORTEST_PASSWORD = 8;
export const LONGEST_PASSWORD = 1024;

export const TokenSchema = v.object({
  id: v.string(),
  label: v.string(),
  createdAt: v.string(),
  expiresAt: v.optional(v.string()),
});

export const NewTokenSchema = v.object({ ...TokenSchema.entries, token: v.string() });

export const UserSchema = v.object({
  name: v.string(),
  roles: v.array(GrantSchema),
  hasPassword: v.boolean(),
  createdAt: v.string(),
});

export type Token = v.InferOutput<typeof TokenSchema>;
export type NewToken = v.InferOutput<typeof NewTokenSchema>;
export type User = v.InferOutput<typeof UserSchema>;

export interface RoleChange {
  readonly grant: readonly Grant[];
  readonly revoke: readonly Grant[];
}

/** What can be done to users, whether in a store or through a server. */
export interface Users {
  list(): Promise<User[]>;
  add(user: { name: string; password?: string; roles: readonly Grant[] }): Promise<User>;
  remove(name: string): Promise<void>;
  /** Ends the user's sign-ins. Tokens stay. */
  setPassword(name: string, password: string): Promise<void>;
  changeRoles(name: string, change: RoleChange): Promise<User>;
  listTokens(name: string): Promise<Token[]>;
  /** The result is the only place where the token itself ever shows. */
  createToken(name: string, settings: { label?: string; days?: number }): Promise<NewToken>;
  revokeToken(name: string, id: string): Promise<void>;
}

/** Names are compared without case, so that Ann cannot pass for ann. */
export function normalName(name: string): string {
  return name.trim().normalize().toLowerCase();
}
