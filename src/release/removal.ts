import { readdirSync } from "node:fs";
import { join } from "node:path";
import { identityOf } from "../assembly/identity.ts";
import { giveWay } from "../give-way.ts";
import type { Installed } from "../routing/resource-root.ts";
import { diskFile } from "../volume/directory.ts";
import { decodeText } from "../xml/decode.ts";
import { refuseUnreadMappings } from "./mapping-faults.ts";
import { editorOf, listedMounts, namesBasename } from "./merge.ts";
import type { Intent, Plan } from "./plan.ts";
import { type PruneRequest, Refusal, type UndeployRequest } from "./releases.ts";
import { buildsNamed, describeShelf, isAskedFor, ownerOf } from "./shelf.ts";
import { currentUses, describeUser, liveBuilds, usesBy } from "./usage.ts";
import type { View } from "./view.ts";

const KEPT_BY_DEFAULT = 1;

export async function planUndeploy(plan: Plan, request: UndeployRequest): Promise<Intent> {
  const owner = ownerOf(request);
  const builds = buildsNamed(plan.before, owner, request.assembly);
  const { basename, build } = builds[0].assembly;
  refuseUnreadMappings(plan.before, owner);
  const isWhole = basename === request.assembly;
  const going = new Set(builds.map(({ assembly }) => assembly));
  const uses = (await currentUses(plan.before)).filter((use) => going.has(use.imported) && !going.has(use.importer));
  if (uses.length > 0) {
    const users = [...new Set(uses.map(describeUser))].join(", ");
    throw new Refusal("conflict", `${request.assembly} is imported by ${users}. Undeploy or change those first`);
  }

  for (const mount of listedMounts(plan)) {
    const { application, mapping, account } = mount;
    const isStale = !application && isWhole && account === owner && namesBasename(mount, basename);
    if (!isStale && !(application && going.has(application.assembly))) continue;
    if (plan.before.builds(owner, basename).some((it) => !it.isWithdrawn && !going.has(it.assembly))) {
      const advice = `Roll back first, or undeploy ${basename} with all its builds`;
      throw new Refusal("conflict", `${request.assembly} serves ${mapping.uri}. ${advice}`);
    }
    editorOf(plan, mount).remove(mapping.uri);
    await giveWay();
  }
  for (const installed of builds) {
    if (isArchive(installed)) plan.remove(installed);
    else if (!installed.isWithdrawn) {
      plan.withdraw(installed);
      plan.notes.info(
        { file: installed.assembly.path },
        "A folder may be someone's only copy, so it is withdrawn and not deleted",
      );
    }
  }
  const what = `${request.assembly} from ${describeShelf(owner)}`;
  const entry = { action: "undeploy", account: owner, basename, build: isWhole ? undefined : build } as const;
  return {
    ...entry,
    summary: `Undeployed ${what}`,
    ifUnchanged: `${request.assembly} is withdrawn already: nothing changed`,
  };
}

/** What stays: folders, all in use, each assembly's newest build, a few more for a rollback, and what those import. */
export async function planPrune(plan: Plan, request: PruneRequest): Promise<Intent> {
  const { before } = plan;
  const { keep = KEPT_BY_DEFAULT, basename } = request;
  const asked = before.root.installed.filter(({ assembly }) => isAskedFor(request, assembly.owner, assembly.basename));
  if (basename !== undefined && asked.length === 0)
    throw new Refusal("not-found", `${basename} is not installed there`);
  const kept = liveBuilds(before, await currentUses(before));
  for (const assembly of before.newest) kept.add(assembly);
  const unlisted = wordsOfOtherMappingFiles(before);
  for (const { assembly } of asked) if (unlisted.has(identityOf(assembly))) kept.add(assembly);
  refuseUnreadMappings(before, request.shared ? undefined : request.account, true);

  const spare = asked.filter((it) => isArchive(it) && !kept.has(it.assembly));
  const going = new Set<Installed>();
  for (const builds of Map.groupBy(spare, ({ assembly }) => `${assembly.owner ?? ""}/${assembly.basename}`).values()) {
    builds.sort((a, b) => Number(a.isWithdrawn) - Number(b.isWithdrawn) || b.assembly.build - a.assembly.build);
    for (const build of builds.slice(keep)) going.add(build);
  }
  const staying = new Set(
    before.root.installed.filter((it) => !going.has(it) && !it.isWithdrawn).map((it) => it.assembly),
  );
  for (const assembly of staying) for (const { imported } of await usesBy(before, [assembly])) staying.add(imported);
  const removed = [...going].filter(({ assembly }) => !staying.has(assembly));
  for (const installed of removed) plan.remove(installed);

  const summary = `Pruned ${removed.map(({ assembly }) => identityOf(assembly)).join(", ")}`;
  return { action: "prune", account: request.account, basename, summary, ifUnchanged: "There is nothing to prune" };
}

/** A host may have a global mapping file of its own, which is not loaded unless the host mapping file was named. */
function wordsOfOtherMappingFiles({ root, globalFile, limits }: View): Set<string> {
  const folder = root.files.describe("");
  const files = ["", "homes", "conf"].flatMap((it) =>
    root.files.exists(it) ? readdirSync(join(folder, it)).map((name) => join(it, name)) : [],
  );
  const others = files
    .filter((name) => name.endsWith(".xml") && name !== globalFile)
    .flatMap((name) => diskFile(join(folder, name)) ?? []);
  const texts = others.filter(({ size }) => size <= limits.xmlSize).map((file) => decodeText(file.bytes()));
  return new Set(texts.flatMap((text) => text.split(/[\s<>"']+/)));
}

function isArchive({ assembly }: Installed): boolean {
  return assembly.volume.locator.kind === "zip";
}
