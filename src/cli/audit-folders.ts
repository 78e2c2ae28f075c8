import { NO_ACCOUNT } from "../assembly/identity.ts";
import { Problems } from "../problem.ts";
import { auditApplication } from "../release/audit.ts";
import { type Finding, Refusal } from "../release/releases.ts";
import { linkAll, refuseErrors } from "../release/review.ts";
import { errorsIn, runTrials } from "../release/trials.ts";
import { upgradeImports } from "../release/upgrade.ts";
import { onlyRootOf, Viewer } from "../release/view.ts";
import { openSource } from "./open-source.ts";
import { readConfiguration, type SiteOptions } from "./site-options.ts";

type Options = SiteOptions & { account?: string; upgrade?: boolean; "skip-tests"?: boolean };
type Result = { findings: Finding[]; upgraded: Finding[] };

/** Audits one folder, or those of the root's homes, and upgrades each if asked to. */
export async function auditFolders(
  options: Options,
  { folder, basename }: { folder?: string; basename?: string },
  isWanted: (finding: Finding) => boolean,
): Promise<Result> {
  if (folder !== undefined) return await auditFolder(folder, options, isWanted);
  const configuration = readConfiguration(options);
  await using viewer = new Viewer(onlyRootOf(configuration), configuration);
  const { applications, root } = await viewer.view();
  const asked = applications.filter(
    (it) =>
      it.account === (options.account ?? it.account) && it.assembly.basename === (basename ?? it.assembly.basename),
  );
  if (basename !== undefined && asked.length === 0)
    throw new Refusal(
      "not-found",
      `${basename} is neither an assembly's folder nor the basename of an application in use`,
    );
  const total: Result = { findings: [], upgraded: [] };
  for (const [assembly, own] of Map.groupBy(asked, (it) => it.assembly)) {
    if (assembly.volume.locator.kind === "directory") {
      const { findings, upgraded } = await auditFolder(
        assembly.path,
        { ...options, root: root.files.describe(""), account: own[0]?.account },
        isWanted,
      );
      total.findings.push(...findings);
      total.upgraded.push(...upgraded);
      continue;
    }
    const findings = (await Promise.all(own.map((it) => auditApplication(it, root.resolver)))).flat().filter(isWanted);
    if (basename !== undefined && findings.some(({ available }) => available)) {
      throw new Refusal(
        "invalid",
        `${assembly.path} is an archive. Upgrade the folder that it was packed from, then pack and deploy that`,
      );
    }
    total.findings.push(...findings);
  }
  return total;
}

async function auditFolder(folder: string, options: Options, isWanted: (finding: Finding) => boolean): Promise<Result> {
  await using source = await openSource(folder, options);
  const view = await source.viewer.view();
  const look = async (problems: Problems) => {
    const applications = await linkAll([await source.open(problems)], view, problems);
    const found = await Promise.all(applications.map((it) => auditApplication(it, view.root.resolver)));
    const findings = found.flat().map((it) => (it.account === NO_ACCOUNT ? { ...it, account: "" } : it));
    return { applications, findings: findings.filter(isWanted) };
  };
  const before = new Problems();
  const { findings } = await look(before);
  refuseErrors("invalid", `${folder} cannot be audited. Imports come from --root, as --account sees it`, before.all);
  const upgraded = options.upgrade ? findings.filter(({ available }) => available) : [];
  if (upgraded.length === 0) return { findings, upgraded };

  const undo = await upgradeImports(upgraded);
  try {
    const problems = new Problems();
    const after = await look(problems);
    if (!options["skip-tests"]) problems.add(...(await runTrials(view, after.applications)).flat().flatMap(errorsIn));
    for (const left of after.findings.filter(({ available }) => available))
      problems.error(left, "This import has to be edited by hand");
    refuseErrors(
      "conflict",
      `${folder} fails on the newer interface, so it is left as it was. To upgrade anyway, use --skip-tests`,
      problems.all,
    );
    return { findings: after.findings, upgraded };
  } catch (error) {
    await undo();
    throw error;
  }
}
