import { createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { checkedAccount, identityOf } from "../assembly/identity.ts";
import { Problems } from "../problem.ts";
import { verifyEntries } from "../routing/check.ts";
import { statOf } from "../volume/stamp.ts";
import { sha256Of } from "./durable.ts";
import { claimsOf, mergeClaims } from "./merge.ts";
import { firstDifference, packableFiles } from "./packable.ts";
import type { Intent, Plan } from "./plan.ts";
import { type DeployRequest, type InstallOptions, type PromoteRequest, Refusal } from "./releases.ts";
import { refuseErrors } from "./review.ts";
import { buildsNamed, currentBuild, describeShelf, ownerOf } from "./shelf.ts";
import { writeZip } from "./zip-writer.ts";

export async function planDeploy(plan: Plan, archive: string, request: DeployRequest): Promise<Intent> {
  const owner = ownerOf(request);
  if (!statOf(archive)?.isFile())
    throw new Refusal("invalid", `${archive} is not a file. To make an archive, use copal pack`);
  const intent = await release(plan, archive, owner, request.account, request);
  const summary = `Deployed ${intent.basename}-${intent.build} to ${describeShelf(owner)}`;
  return { ...intent, action: "deploy", summary };
}

/** The libraries that the assembly takes from its home go with it, so that it runs on what it was tried with. */
export async function planPromotion(plan: Plan, request: PromoteRequest): Promise<Intent> {
  const [from, to] = [checkedAccount(request.from), checkedAccount(request.to)];
  if (from === to)
    throw new Refusal("invalid", `The assembly is in ${to} already: name another account to promote it to`);
  const { before } = plan;
  const [{ assembly: named }] = buildsNamed(before, from, request.assembly);
  const assembly = named.basename === request.assembly ? currentBuild(plan, from, named.basename) : named;
  if (!assembly)
    throw new Refusal(
      "conflict",
      `Every build of ${named.basename} in ${from} is withdrawn: name one, as in ${identityOf(named)}`,
    );

  const libraries = new Set((await before.applicationsOf(assembly)).flatMap(({ imports }) => imports));
  for (const importer of [assembly, ...libraries]) {
    for (const wanted of importer.imports) {
      const { chosen } = await before.root.resolver.resolve(wanted, from, importer);
      if (chosen) libraries.add(chosen);
    }
  }
  const isInHome = (it: Assembly): boolean =>
    it.owner === from && it !== assembly && before.root.registry.all.includes(it);
  for (const library of [...libraries].filter(isInHome))
    await install(plan, await archiveOf(plan, library), to, request);
  const intent = await release(plan, await archiveOf(plan, assembly), to, to, request);
  return { ...intent, action: "promote", summary: `Promoted ${identityOf(assembly)} from ${from} to ${to}` };
}

async function release(
  plan: Plan,
  archive: string,
  owner: string | undefined,
  account: string | undefined,
  options: InstallOptions,
): Promise<Omit<Intent, "action" | "summary">> {
  if (options.global && options.sandbox)
    throw new Refusal("invalid", "A sandbox has no place in the global mapping file: choose one");
  if (options.global && account === undefined)
    throw new Refusal("invalid", "A global entry needs an account to run as: name one");
  const { before, notes } = plan;
  const twin = before.root.accounts.find((it) => it.toLowerCase() === account?.toLowerCase());
  if (twin && account && !before.root.accounts.includes(account)) {
    throw new Refusal("conflict", `The account is spelled ${twin}, and URIs cannot tell ${account} from it`);
  }

  const { assembly: next, sha256 } = await install(plan, archive, owner, options);
  const { basename, build } = next;
  const previous = currentBuild(plan, owner, basename);
  if (account !== undefined) await mergeClaims(plan, { ...options, account, next, previous });
  const isMapped = before.mounts.some(
    (it) => it.application?.assembly.basename === basename && it.account === (account ?? it.account),
  );
  if (
    applicationNames(next).length === 0 &&
    previous &&
    previous.build > build &&
    previous.interface === next.interface
  ) {
    notes.warning(next.at, `Build ${previous.build} is higher, so open ranges keep it. To go back, use copal rollback`);
  } else if (applicationNames(next).length > 0 && !isMapped && plan.editedFiles.length === 0) {
    notes.warning(
      next.at,
      `No URI leads to ${identityOf(next)}: ${account ? "give it a web-apps.xml" : "name an account to serve it"}`,
    );
  }
  const ifUnchanged = `${identityOf(next)} is already deployed to ${describeShelf(owner)}: nothing changed`;
  return { account: owner, basename, build, previousBuild: previous?.build, sha256, ifUnchanged };
}

/** Puts an archive on a shelf, unless its build is there already. Gives the copy that will be in use. */
async function install(
  plan: Plan,
  archive: string,
  owner: string | undefined,
  { skipTests }: InstallOptions,
): Promise<{ assembly: Assembly; sha256: string }> {
  const { before } = plan;
  const sha256 = await sha256Of(createReadStream(archive));
  const problems = new Problems();
  const assembly = await plan
    .open(archive, owner, problems)
    .catch((error) => problems.caught(error, { file: archive }));
  if (assembly) {
    await verifyEntries(assembly.volume, problems);
    claimsOf(assembly, before.limits, problems, skipTests);
  }
  // A server goes on without an entry that it cannot serve. A release must be whole.
  const strict = problems.all.map((it) =>
    it.message.startsWith("The entry is not served") ? { ...it, severity: "error" as const } : it,
  );
  refuseErrors("invalid", `${archive} cannot be deployed`, strict);
  plan.notes.add(...strict);
  const fresh = assembly as Assembly;

  const copies = before.builds(owner, fresh.basename).filter((it) => it.assembly.build === fresh.build);
  const same = copies.find(({ isWithdrawn }) => !isWithdrawn) ?? copies[0];
  if (same) {
    const difference = await firstDifference(same.assembly, fresh);
    if (difference !== undefined) {
      const cause = `${identityOf(fresh)} is installed as ${same.name} with different content (${difference})`;
      throw new Refusal("conflict", `${cause}. Give this release a new build number`);
    }
    if (same.isWithdrawn) plan.restore(same);
    plan.arrivals.push(same.assembly);
    return { assembly: same.assembly, sha256 };
  }
  const stem = `${owner === undefined ? "" : `homes/${owner}/`}assemblies/${identityOf(fresh)}`;
  const name = before.root.files.exists(`${stem}.zip`) ? `${stem}.${sha256.slice(0, 12)}.zip` : `${stem}.zip`;
  plan.install(name, fresh, archive, sha256);
  plan.arrivals.push(fresh);
  return { assembly: fresh, sha256 };
}

/** A folder is packed, so that what is promoted cannot change afterwards. */
async function archiveOf(plan: Plan, assembly: Assembly): Promise<string> {
  const { kind, path } = assembly.volume.locator;
  if (kind === "zip") return path;
  const scratch = mkdtempSync(join(tmpdir(), "copal-"));
  plan.defer(() => rmSync(scratch, { recursive: true, force: true }));
  const archive = join(scratch, `${identityOf(assembly)}.zip`);
  await writeZip(archive, packableFiles(assembly.volume, plan.notes));
  return archive;
}
