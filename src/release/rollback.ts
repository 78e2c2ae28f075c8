import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { giveWay } from "../give-way.ts";
import { refuseUnreadMappings } from "./mapping-faults.ts";
import { editorOf, listedMounts, mergeClaims, point } from "./merge.ts";
import type { Intent, Plan } from "./plan.ts";
import { Refusal, type RollbackRequest } from "./releases.ts";
import { buildsNamed, currentBuild, describeShelf, ownerOf, releasesOf } from "./shelf.ts";

/** Withdraws the build in use, so that importers and bare basenames go back too, and re-points the entries that name it. */
export async function planRollback(plan: Plan, request: RollbackRequest): Promise<Intent> {
  const owner = ownerOf(request);
  const { basename } = buildsNamed(plan.before, owner, request.basename)[0].assembly;
  const builds = plan.before.builds(owner, basename);
  const previous = currentBuild(plan, owner, basename);
  const next = targetOf(plan, owner, basename, previous, request.to);

  // No mapping file names a library, so a broken one need not hold up its rollback.
  if (previous && applicationNames(previous).length > 0) refuseUnreadMappings(plan.before, owner);
  const served = listedMounts(plan).filter(({ application }) => application && application.assembly === previous);
  const isLeft = ({ build }: Assembly): boolean =>
    request.to === undefined
      ? build === previous?.build && (build > next.build || served.length === 0)
      : build > next.build;
  const leaving = builds.filter(({ assembly, isWithdrawn }) => !isWithdrawn && isLeft(assembly));
  for (const build of leaving) plan.withdraw(build);
  for (const build of builds) if (build.assembly === next && build.isWithdrawn) plan.restore(build);

  const withdrawn = leaving.map(({ assembly }) => assembly);
  const stranded = listedMounts(plan).filter(
    ({ application }) => application && withdrawn.includes(application.assembly),
  );
  for (const account of new Set(served.map((mount) => mount.account)))
    await mergeClaims(plan, { account, next, previous, withdrawn });
  for (const mount of stranded) {
    await giveWay();
    if (editorOf(plan, mount).has(mount.mapping.uri))
      point(plan, mount, { account: mount.account, next, previous, withdrawn });
  }
  const where = `${basename} in ${describeShelf(owner)}`;
  return {
    action: "rollback",
    account: owner,
    basename,
    build: next.build,
    previousBuild: previous?.build,
    summary: `Rolled back ${where} ${previous ? `from build ${previous.build} ` : ""}to build ${next.build}`,
    ifUnchanged: `${where} is at build ${next.build} already: nothing changed`,
  };
}

function targetOf(
  plan: Plan,
  owner: string | undefined,
  basename: string,
  current: Assembly | undefined,
  asked: number | undefined,
): Assembly {
  const { registry } = plan.before.root;
  // A home's first build of a library may have been standing in front of a shared one, or the built-in one.
  const usable = [...registry.buildsOf(basename, owner ?? ""), registry.builtIn].filter(
    (it) => it.basename === basename,
  );
  const known = [...usable, ...plan.before.builds(owner, basename).map(({ assembly }) => assembly)];
  const deployed = releasesOf(plan, owner, basename).find(({ action, build, previousBuild }) => {
    return action !== "rollback" && build === current?.build && previousBuild !== build;
  });
  const target =
    asked === undefined
      ? (usable.find(({ build }) => build === deployed?.previousBuild) ??
        usable.find(({ build }) => current && build < current.build))
      : known.find(({ build }) => build === asked);
  if (target) return target;
  const numbers = [...new Set(known.map(({ build }) => build))].sort((a, b) => a - b).join(", ");
  const lack = asked === undefined ? "no earlier build to go back to" : `no build ${asked}`;
  const advice = "Choose one with --to, or use copal undeploy";
  throw new Refusal(
    "not-found",
    `${basename} in ${describeShelf(owner)} has ${lack}. Its builds are ${numbers}. ${advice}`,
  );
}
