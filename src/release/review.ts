import { namesToTest } from "../application/offline/subjects.ts";
import type { Assembly } from "../assembly/assembly.ts";
import { identityOf } from "../assembly/identity.ts";
import { linkApplication } from "../assembly/link.ts";
import { formatLocation, type Problem, Problems } from "../problem.ts";
import { checkImports } from "../routing/check.ts";
import type { MountedApplication } from "../routing/mount.ts";
import { uriKey } from "../routing/web-apps.ts";
import { lostFiles } from "./lost-files.ts";
import type { Plan } from "./plan.ts";
import { Refusal, type Step } from "./releases.ts";
import { errorsIn, runTrials } from "./trials.ts";
import type { View } from "./view.ts";

/** An application that stays where it is, but gets other builds. */
interface Switch {
  readonly was: MountedApplication;
  readonly now: MountedApplication;
}

export function refuseErrors(kind: Refusal["kind"], message: string, problems: readonly Problem[]): void {
  const errors = new Problems();
  for (const problem of problems) if (problem.severity === "error") errors.add(problem);
  if (errors.hasErrors) throw new Refusal(kind, message, errors.all);
}

/** Refuses a plan that leaves the root worse than it is. Gives the applications that the plan moves to other builds. */
export async function review(plan: Plan, after: View, skipTests: boolean): Promise<Step[]> {
  const { before, notes } = plan;
  const own = new Problems();
  const arrived = await linkAll(plan.arrivals, after, own);
  const known = new Set(before.problems.map(essenceOf));
  const fresh = [...own.all, ...after.problems.filter((it) => !known.has(essenceOf(it)))];
  refuseErrors("conflict", "Nothing was changed, since the result would have these errors", fresh);
  notes.add(...fresh.filter(({ severity }) => severity === "warning"));

  const switches = switchesBetween(before, after);
  if (!skipTests) {
    const found = (await runTrials(after, arrived)).flat().flatMap(({ problems }) => problems);
    refuseErrors(
      "invalid",
      "Test mode found errors, so nothing was changed. To go ahead anyway, use --skip-tests",
      found,
    );
    notes.add(...found);
    await refuseBreakage(
      plan,
      after,
      switches.filter(({ now }) => !plan.arrivals.includes(now.assembly)),
    );
  }
  return switches.map(({ was, now }) => {
    const [old, next] = [was, now].map(({ assembly, imports }) => [assembly, ...imports].map(identityOf)) as [
      string[],
      string[],
    ];
    const only = (these: string[], those: string[]): string => these.filter((it) => !those.includes(it)).join(", ");
    const detail = `${only(old, next) || "nothing"} -> ${only(next, old) || "nothing"}`;
    return { action: "switch", subject: labelOf(now), detail };
  });
}

function labelOf({ account, assembly, name }: MountedApplication): string {
  return `${account}/${assembly.basename}/${name}`;
}

/** A fault that was there before may be worded differently now: lines move, and other builds are on offer. */
function essenceOf({ file, severity, message }: Problem): string {
  return [file, severity, message.replace(/(Cannot resolve .*?\)):.*/s, "$1").replace(/(line |:)\d+/g, "")].join("\0");
}

/** Every application of the arriving builds, mapped or not. Their faults count even if they were known before. */
export async function linkAll(
  arrivals: readonly Assembly[],
  after: View,
  problems: Problems,
): Promise<MountedApplication[]> {
  const applications: MountedApplication[] = [];
  for (const assembly of arrivals) {
    await checkImports(after.root, assembly, problems);
    const mounted = after.applications.filter((it) => it.assembly === assembly).map(({ account }) => account);
    for (const account of new Set(mounted.length > 0 ? mounted : [assembly.owner ?? ""])) {
      for (const name of namesToTest(assembly)) {
        // What a shared assembly's imports resolve to depends on who uses it.
        const heard = account === "" ? new Problems() : problems;
        const linked = await linkApplication({ account, assembly, name }, after.root.resolver, after.limits, heard);
        if (linked.resolutions.every(({ chosen }) => chosen)) applications.push({ ...linked, stamp: "" });
      }
    }
  }
  return applications;
}

function switchesBetween(before: View, after: View): Switch[] {
  const keyed = (view: View): Map<string, MountedApplication> =>
    new Map([
      ...view.applications.map((it) => [`${it.account}\0${it.assembly.path}\0${it.name}`, it] as const),
      ...view.mounts.flatMap(({ mapping, application }) =>
        application ? [[`${mapping.at.file}\0${uriKey(mapping.uri)}`, application] as const] : [],
      ),
    ]);
  const buildsOf = ({ assembly, imports }: MountedApplication): string =>
    [assembly, ...imports].map(({ path }) => path).join("\0");
  const earlier = keyed(before);
  const switches = new Map<MountedApplication, Switch>();
  for (const [key, now] of keyed(after)) {
    const was = earlier.get(key);
    if (was && buildsOf(was) !== buildsOf(now)) switches.set(now, { was, now });
  }
  return [...switches.values()];
}

/** An importer that fails already is no reason to refuse its library: only what fails anew counts. */
async function refuseBreakage(plan: Plan, after: View, switches: readonly Switch[]): Promise<void> {
  const results = await runTrials(
    after,
    switches.map(({ now }) => now),
  );
  const broken = new Map<string, Problem[]>();
  for (const [index, { was, now }] of switches.entries()) {
    const failed = (results[index] ?? []).filter((it) => errorsIn(it).length > 0);
    const [baseline = []] = failed.length > 0 ? await runTrials(plan.before, [was]) : [];
    const anew = failed.filter(
      (it) => errorsIn(it).length > baseline.filter(({ name }) => name === it.name).flatMap(errorsIn).length,
    );
    const errors = [...anew.flatMap(errorsIn), ...(was.assembly === now.assembly ? lostFiles(was, now) : [])];
    if (errors.length > 0) broken.set(labelOf(now), errors);
  }
  refuseErrors(
    "conflict",
    `It would break ${[...broken.keys()].join(", ")}. To go ahead anyway, use --skip-tests`,
    [...broken.values()].flat(),
  );
}

/** No release takes a URI, or a part of one, from another account. The operator can, by editing the global file. */
export function refuseTakenUris(before: View, after: View): void {
  const keyOf = ({ at, uri, isSandbox }: View["mounts"][number]["mapping"]): string =>
    [at.file, uriKey(uri), isSandbox].join("\0");
  const known = new Set(before.mounts.map(({ mapping }) => keyOf(mapping)));
  const claims = after.mounts.filter(
    ({ mapping, level }) => !known.has(keyOf(mapping)) && (level === "global" || !mapping.isSandbox),
  );
  for (const [index, space] of before.spaces.entries()) {
    if (space.config.account !== undefined) continue;
    const rivals = space.mounts.filter(({ level }) => level !== "direct");
    for (const { mapping, account, level } of claims) {
      const isHeard =
        level === "global"
          ? after.spaces[index]?.mounts.some((it) => it.mapping === mapping)
          : space.config.mode === "self-hosted";
      if (!isHeard) continue;
      const path = mapping.uri.replace(/\/?$/, "/");
      const holder = space.match(path)?.mount;
      const isBelow = (uri: string): boolean => path !== "/" && uriKey(`${uri}/`).startsWith(uriKey(path));
      const covered =
        level === "global"
          ? rivals.find((it) => it.level !== "global" && it.account !== account && space.pathsOf(it).some(isBelow))
          : undefined;
      // An entry for `/` has only what no one else asks for.
      const victim =
        holder && holder.account !== account && (holder.mapping.uri !== "/" || path === "/") ? holder : covered;
      if (!victim) continue;
      const cause = `${mapping.uri} would take ${victim.mapping.uri} from the account ${victim.account} (${formatLocation(victim.mapping.at)})`;
      throw new Refusal(
        "conflict",
        `Conflict: ${cause}. Choose another URI, or use --sandbox to be served below /~${account} alone${level === "global" ? "" : ". If the server runs in hosted mode, say so with --hosted or --conf"}`,
      );
    }
  }
}
