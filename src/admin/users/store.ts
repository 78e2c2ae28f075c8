import * as v from "valibot";

/** A role in one account. Without an account it is the server's: ROOT_ADMIN, or a role in the operator's web-apps. */
export const GrantSchema = v.object({ role: v.string(), account: v.optional(v.string()) });

const StoredTokenSchema = v.object({
  id: v.string(),
  label: v.string(),
  /** SHA-256 of the token, in hexadecimal. */
  hash: v.string(),
  createdAt: v.number(),
  expiresAt: v.optional(v.number()),
});

/** All that is known of a user, as plain JSON. Times are milliseconds since 1970. */
export const StoredUserSchema = v.object({
  name: v.string(),
  /** Argon2id, in PHC form. A user without one has tokens alone. */
  passwordHash: v.optional(v.string()),
  /** Signs the user's sign-in cookies, so replacing it ends them all. */
  cookieKey: v.string(),
  /** Cookies that were given up before their time. */
  signedOut: v.array(v.object({ id: v.string(), expiresAt: v.number() })),
  roles: v.array(GrantSchema),
  tokens: v.array(StoredTokenSchema),
  createdAt: v.number(),
});

export type Grant = v.InferOutput<typeof GrantSchema>;
export type StoredToken = v.InferOutput<typeof StoredTokenSchema>;
export type StoredUser = v.InferOutput<typeof StoredUserSchema>;

/** Gives the user as they should be, or nothing to remove them. What it throws leaves the store as it was. */
export type UserChange = (user: StoredUser | undefined) => StoredUser | undefined;

/** Keeps one record for each name. Hashing and rules are above it, and it looks inside no record. */
export interface UserStore {
  /** Asked on every signed-in request, so it is local and quick, and sees what other processes have written. */
  get(name: string): Promise<StoredUser | undefined>;
  /** The whole content, by name. */
  all(): Promise<StoredUser[]>;
  /** Reads, changes and writes one user with no other write between. `change` may be called more than once. */
  update(name: string, change: UserChange): Promise<void>;
  /** Replaces the whole content in one step. */
  replaceAll(users: readonly StoredUser[]): Promise<void>;
  close(): Promise<void>;
}
