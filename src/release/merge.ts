import type { Assembly } from "../assembly/assembly.ts";
import { identityOf } from "../assembly/identity.ts";
import { includes } from "../assembly/versions.ts";
import { giveWay } from "../give-way.ts";
import type { Limits } from "../limits.ts";
import { formatLocation, Problems } from "../problem.ts";
import type { Mount } from "../routing/mount.ts";
import { type Mapping, readWebApps, uriKey, WEB_APPS } from "../routing/web-apps.ts";
import { MappingEditor } from "./mapping-editor.ts";
import type { Plan } from "./plan.ts";
import { type InstallOptions, Refusal } from "./releases.ts";

/**
 * The URIs that an assembly asks for in its own web-apps.xml. One for an application that it lacks is left out.
 * That is an error, unless the checks are relaxed: old assemblies have such entries.
 */
export function claimsOf(
  { volume }: Assembly,
  limits: Limits,
  problems = new Problems(),
  isRelaxed = false,
): Mapping[] {
  const leadsSomewhere = ({ uri, application, at }: Mapping): boolean => {
    if (volume.isDirectory(`apps/${application}`)) return true;
    problems[isRelaxed ? "warning" : "error"](
      at,
      `${uri} is mapped to apps/${application}, which the assembly does not have`,
    );
    return false;
  };
  const file = volume.file(WEB_APPS);
  try {
    return file ? readWebApps(file, limits, problems).filter(leadsSomewhere) : [];
  } catch (error) {
    problems.caught(error, { file: volume.describe(WEB_APPS) });
    return [];
  }
}

export function homeFile(account: string): string {
  return `homes/${account}/${WEB_APPS}`;
}

/** The entries of the global file and the homes' files, which are the ones that a release edits. */
export function listedMounts(plan: Plan): Mount[] {
  return plan.before.mounts.filter(({ level }) => level === "global" || level === "home");
}

export function editorOf(plan: Plan, { mapping }: Mount): MappingEditor {
  return new MappingEditor(plan, plan.before.nameOf(mapping.at.file));
}

export function namesBasename({ mapping }: Mount, basename: string): boolean {
  return mapping.assembly.some((wanted) => wanted.basename === basename);
}

/** A move of one account from one build of an assembly to another. */
export interface Move extends InstallOptions {
  readonly account: string;
  readonly next: Assembly;
  readonly previous: Assembly | undefined;
  /** The builds that the plan withdraws. */
  readonly withdrawn?: readonly Assembly[];
}

/** Makes an entry serve the next build. One with a bare basename or a range that will give that build stays as it is. */
export function point(plan: Plan, mount: Mount, { next, withdrawn = [] }: Move): void {
  const wanted = mount.mapping.assembly.find(({ basename }) => basename === next.basename);
  const fits = ({ build, interface: level }: Assembly): boolean =>
    wanted !== undefined && includes(wanted.builds, build) && wanted.interfaces.some((it) => includes(it, level));
  const rivals = plan.before.root.registry.buildsOf(next.basename, mount.account);
  if (fits(next) && !rivals.some((it) => it.build > next.build && fits(it) && !withdrawn.includes(it))) return;
  editorOf(plan, mount).pin(mount.mapping.uri, next);
}

/** Merges the next build's URIs into the account's mappings. */
export async function mergeClaims(plan: Plan, move: Move): Promise<void> {
  const { account, next, previous, sandbox } = move;
  const { before } = plan;
  const claims = claimsOf(next, before.limits);
  const earlier = previous ? claimsOf(previous, before.limits) : [];
  const files = sandbox ? [homeFile(account)] : [homeFile(account), before.globalFile];
  const entries = listedMounts(plan).filter(({ mapping }) => files.includes(before.nameOf(mapping.at.file)));
  const own = entries.filter((mount) => mount.account === account && namesBasename(mount, next.basename));
  // New URIs go the way that the assembly's present ones went.
  const isGlobal = move.global ?? (own.length > 0 && own.every(({ level }) => level === "global"));
  const isSandbox = !isGlobal && (sandbox ?? (own.length > 0 && own.every(({ mapping }) => mapping.isSandbox)));

  for (const claim of claims) {
    await giveWay();
    const same = entries.filter(
      (it) => isSameUri(it.mapping, claim) && (it.account === account || (isGlobal && it.level === "global")),
    );
    const taken = same.find((it) => !own.includes(it) && !(move.takeOver && it.account === account));
    if (taken) throw conflictOver(claim, taken, account);
    for (const mount of same) update(plan, mount, claim, move);
    // A rollback does not bring back a URI that the operator has removed.
    const wasRemoved = move.withdrawn && earlier.some((it) => isSameUri(it, claim));
    if (wasRemoved || same.some(({ level }) => level === "global" || !move.global)) continue;
    new MappingEditor(plan, isGlobal ? before.globalFile : homeFile(account)).add({
      URI: claim.uri,
      APPNAME: claim.application,
      ASSEMBLY: identityOf(next),
      HOME: isGlobal && account,
      SECURE: claim.isSecure && "true",
      SANDBOX: !isGlobal && (isSandbox || claim.isSandbox) && "true",
    });
  }

  const claimed = new Set(claims.map(({ uri }) => uriKey(uri)));
  const unclaimed = own.filter(({ mapping }) => !claimed.has(uriKey(mapping.uri)));
  for (const mount of unclaimed.filter(({ application }) => previous && application?.assembly === previous)) {
    if (previous?.build === next.build) return;
    await giveWay();
    const { mapping } = mount;
    const isKept = next.volume.isDirectory(`apps/${mapping.application}`);
    const wasClaimed = earlier.some((it) => isSameUri(it, mapping));
    const isOperators = !claims.some(({ application }) => application === mapping.application);
    if (wasClaimed && (claims.length > 0 || !isKept)) editorOf(plan, mount).remove(mapping.uri);
    else if (move.withdrawn || (isKept && isOperators)) point(plan, mount, move);
    else if (
      mapping.assembly.some(({ basename, builds }) => basename === next.basename && !includes(builds, next.build))
    ) {
      const advice = `To have it follow every deploy, write <ASSEMBLY>${next.basename}</ASSEMBLY>`;
      plan.notes.warning(
        mapping.at,
        `${mapping.uri} stays on build ${previous?.build}, since ${identityOf(next)} does not list it. ${advice}`,
      );
    }
  }
}

function update(plan: Plan, mount: Mount, claim: Mapping, move: Move): void {
  const { uri, application, isSecure, isSandbox, at } = mount.mapping;
  point(plan, mount, move);
  const set = (name: string, value: string | undefined): void => editorOf(plan, mount).set(uri, name, value);
  if (application !== claim.application) set("APPNAME", claim.application);
  if (claim.isSecure && !isSecure) set("SECURE", "true");
  if (mount.level !== "home") return;
  if (move.sandbox !== undefined && move.sandbox !== isSandbox) set("SANDBOX", move.sandbox ? "true" : undefined);
  else if (isSandbox && move.sandbox === undefined && !move.withdrawn) {
    plan.notes.info(at, `${uri} stays a sandbox, served below /~${mount.account} alone. Use --claim to change that`);
  }
}

function isSameUri(left: Mapping, right: Mapping): boolean {
  return uriKey(left.uri) === uriKey(right.uri);
}

function conflictOver(claim: Mapping, { mapping, account: holder }: Mount, account: string): Refusal {
  const [user, advice] =
    holder === account
      ? [`the assembly ${mapping.assembly[0]?.basename ?? "(none)"}`, "Choose another URI, or use --take-over"]
      : [`the account ${holder}`, "Choose another URI, or use --sandbox"];
  return new Refusal(
    "conflict",
    `Conflict: ${claim.uri} is mapped to ${user} in ${formatLocation(mapping.at)}. ${advice}`,
  );
}
