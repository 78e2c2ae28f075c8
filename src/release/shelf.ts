import type { Assembly } from "../assembly/assembly.ts";
import { checkedAccount, identityOf } from "../assembly/identity.ts";
import type { Installed } from "../routing/resource-root.ts";
import { didYouMean } from "../suggest.ts";
import type { Plan } from "./plan.ts";
import { type HistoryEntry, type Query, Refusal, type Shelf } from "./releases.ts";
import type { View } from "./view.ts";

/** The account whose home a request means, or undefined for the shared assemblies. */
export function ownerOf({ account, shared }: Shelf): string | undefined {
  if (account !== undefined) checkedAccount(account);
  if (shared) return undefined;
  if (account === undefined) throw new Refusal("invalid", "Name an account, or the shared assemblies");
  return account;
}

export function describeShelf(owner: string | undefined): string {
  return owner === undefined ? "the shared assemblies" : owner;
}

export function isAskedFor(query: Query, owner: string | undefined, basename: string | undefined): boolean {
  if (query.basename !== undefined && query.basename !== basename) return false;
  if (query.account === undefined && !query.shared) return true;
  return owner === undefined ? query.shared === true : owner === query.account;
}

/** The builds that a basename, or `basename-build`, names. The highest is first. */
export function buildsNamed(view: View, owner: string | undefined, name: string): [Installed, ...Installed[]] {
  const shelf = view.root.installed.filter(({ assembly }) => assembly.owner === owner);
  const all = view.builds(owner, name);
  const [first, ...rest] = all.length > 0 ? all : shelf.filter(({ assembly }) => identityOf(assembly) === name);
  if (first) return [first, ...rest];
  const isShared = owner !== undefined && view.builds(undefined, name).length > 0;
  const hint = isShared
    ? " It is among the shared assemblies: use --shared."
    : didYouMean(
        name,
        shelf.map(({ assembly }) => assembly.basename),
      );
  throw new Refusal("not-found", `${name} is not installed in ${describeShelf(owner)}.${hint}`.replace(/\.$/, ""));
}

/** The entries that changed which build of an assembly is in use, newest first. */
export function releasesOf({ history }: Plan, owner: string | undefined, basename: string): HistoryEntry[] {
  const isRelease = ({ action }: HistoryEntry): boolean => ["deploy", "promote", "rollback"].includes(action);
  return history.filter((entry) => entry.account === owner && entry.basename === basename && isRelease(entry));
}

/** The build that is the release now. What is on disk decides, since anyone may drop a zip in; the history breaks ties. */
export function currentBuild(plan: Plan, owner: string | undefined, basename: string): Assembly | undefined {
  const active = plan.before.builds(owner, basename).flatMap((it) => (it.isWithdrawn ? [] : [it.assembly]));
  const served = new Set(plan.before.mounts.map(({ application }) => application?.assembly));
  const mounted = active.filter((assembly) => served.has(assembly));
  const [last] = releasesOf(plan, owner, basename);
  const isLast = ({ build }: Assembly): boolean => build === last?.build;
  const [highest] = mounted.length > 0 ? mounted : active;
  const wasBelowHighest = last?.previousBuild === highest?.build;
  return (wasBelowHighest ? (mounted.length > 0 ? mounted : active).find(isLast) : undefined) ?? highest;
}
