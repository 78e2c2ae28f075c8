import { createHmac, timingSafeEqual } from "node:crypto";
import { AdminRefusal } from "../refusal.ts";

/** OWASP's setting for Argon2id: 19 MiB and two passes. */
const ARGON2 = { algorithm: "argon2id", memoryCost: 19_456, timeCost: 2 } as const;
const MOST_WAITING = 64;

let lastTurn: Promise<unknown> = Promise.resolve();
let waiting = 0;

/** Argon2 runs off the main thread, and one at a time, so a flood of sign-ins takes one core and one buffer at most. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (waiting >= MOST_WAITING) {
    throw new AdminRefusal(503, "Too many passwords are being checked: try again", { "retry-after": "2" });
  }
  waiting++;
  const result = lastTurn.then(work).finally(() => waiting--);
  lastTurn = result.catch(() => undefined);
  return result;
}

/** Normalised, since systems differ in how they spell an accented letter. */
export async function hashPassword(password: string): Promise<string> {
  return await inTurn(() => Bun.password.hash(password.normalize(), ARGON2));
}

/** Takes as long without a hash, so that the time does not tell which names exist. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  if (hash !== undefined) return await inTurn(() => Bun.password.verify(password.normalize(), hash));
  await hashPassword(password);
  return false;
}

export function randomHex(bytes: number): string {
  return crypto.getRandomValues(new Uint8Array(bytes)).toHex();
}

export function signature(key: string, ...parts: readonly (string | undefined)[]): string {
  return createHmac("sha256", key).update(JSON.stringify(parts)).digest("base64url");
}

export function isSameSecret(left: string, right: string): boolean {
  return timingSafeEqual(Bun.SHA256.hash(left) as Uint8Array, Bun.SHA256.hash(right) as Uint8Array);
}

const TOKEN = /^copal_[\da-f]{48}([\w-]+)$/;

/** A token is random bytes and then its user's name, by which it is found. Its hash is all that is kept. */
export function newToken(name: string): string {
  return `copal_${randomHex(24)}${Buffer.from(name).toString("base64url")}`;
}

export function nameInToken(token: string): string | undefined {
  const encoded = TOKEN.exec(token)?.[1];
  return encoded && Buffer.from(encoded, "base64url").toString();
}

export function hashToken(token: string): string {
  return Bun.SHA256.hash(token, "hex");
}
