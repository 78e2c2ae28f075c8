import type { Grant } from "./store.ts";

/** Weakest first. Each includes those before it. Any other role means something to role constraints alone. */
export const ROLES = ["USER", "DEVELOPER", "LOCAL_ADMIN", "ROOT_ADMIN"] as const;

export type Role = (typeof ROLES)[number];

/** Someone who has proved who they are. */
export interface Principal {
  readonly name: string;
  readonly roles: readonly Grant[];
}

/** The role that each permission needs on each kind of mapping file. */
export const PERMISSIONS = {
  ROOT_WEBAPPS: { READ: "USER", WRITE: "ROOT_ADMIN" },
  HOME_WEBAPPS: { READ: "USER", WRITE: "LOCAL_ADMIN" },
  ASSEMBLY_WEBAPPS: { READ: "USER", WRITE: "DEVELOPER" },
} as const satisfies Record<string, Record<"READ" | "WRITE", Role>>;

/** Every role that someone has in an account, or outside all accounts. ROOT_ADMIN counts everywhere. */
export function rolesIn({ roles }: Principal, account: string | undefined): string[] {
  const granted = roles.filter((it) => it.account === account || it.role === "ROOT_ADMIN").map(({ role }) => role);
  const strongest = ROLES.findLastIndex((role) => granted.includes(role));
  return [...new Set([...granted, ...ROLES.slice(0, strongest + 1)])];
}

/** What belongs to no account, such as a shared assembly, is for all who have USER anywhere to read. */
export function hasRole(principal: Principal, role: Role, account: string | undefined): boolean {
  if (account !== undefined) return rolesIn(principal, account).includes(role);
  if (role === "USER") return principal.roles.some((it) => rolesIn(principal, it.account).includes(role));
  return isRootAdmin(principal);
}

export function isRootAdmin({ roles }: Principal): boolean {
  return roles.some(({ role }) => role === "ROOT_ADMIN");
}

export function isSameGrant(left: Grant, right: Grant): boolean {
  return left.role === right.role && left.account === right.account;
}

export function describeGrant({ role, account }: Grant): string {
  return account === undefined ? role : `${role} in ${account}`;
}
