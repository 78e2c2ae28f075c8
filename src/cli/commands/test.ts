import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { APPLICATION_FILE } from "../../application/definitions/definitions.ts";
import { junitXml, type TestSuite } from "../../application/offline/junit.ts";
import type { Subject } from "../../application/offline/stage.ts";
import { namesToTest, subjectOf, subjectsIn } from "../../application/offline/subjects.ts";
import { problemsOf } from "../../application/offline/test-mode.ts";
import { openAssembly } from "../../assembly/assembly.ts";
import { identityOf, NO_ACCOUNT } from "../../assembly/identity.ts";
import { linkApplication } from "../../assembly/link.ts";
import { MANIFEST } from "../../assembly/manifest.ts";
import { oneLine } from "../../log.ts";
import { CopalError, formatLocation, messageOf, type Problem, Problems } from "../../problem.ts";
import { testWatched } from "../../release/trials.ts";
import type { Snapshot } from "../../routing/snapshot.ts";
import { defineCommand, JSON_OPTION, UsageError } from "../command.ts";
import { openSite } from "../open-site.ts";
import { counted, printJson, statusFor } from "../output.ts";
import { SITE_OPTIONS } from "../site-options.ts";

export const command = defineCommand({
  operands: ["[PATH]"],
  options: {
    account: { type: "text", value: "NAME", help: "Test this account alone, or test an assembly as this account" },
    app: { type: "text", value: "NAME", help: "Test only the application with this folder below apps/" },
    junit: { type: "text", value: "FILE", help: "Write the results as JUnit XML too" },
    ...SITE_OPTIONS,
    ...JSON_OPTION,
  },
  examples: [
    "copal test --root resource-root",
    "copal test shop.zip --account acme",
    "copal test . --junit results.xml",
  ],
  async run(options, [given]) {
    const isBare = given === undefined && options.root === undefined && options.conf === undefined;
    const path = isBare && existsSync(MANIFEST) ? "." : given;
    if (path !== undefined && !existsSync(path)) throw new CopalError("No such file or folder", { file: path });
    const isAssembly = path !== undefined && (statSync(path).isFile() || existsSync(join(path, MANIFEST)));
    await using site = await openSite(path === undefined || isAssembly ? options : { ...options, root: path });
    const { snapshot } = site;
    const problems = isAssembly ? new Problems() : snapshot.sources.problems;
    const all = isAssembly
      ? await subjectsInAssembly(resolve(path), options.account ?? NO_ACCOUNT, snapshot, problems)
      : (await Promise.all(snapshot.roots.map(subjectsIn))).flat();
    const subjects = all.filter(
      ({ spec }) => spec.account === (options.account ?? spec.account) && spec.name === (options.app ?? spec.name),
    );
    if (subjects.length === 0 && !problems.hasErrors) {
      throw new CopalError("Found nothing to test. Name an assembly or a resource root, and check --account and --app");
    }

    const isWhole = subjects.length === all.length;
    const loading = problems.all.filter(
      (problem) => problem.severity !== "info" && (isWhole || concerns(problem, subjects)),
    );
    const suites: TestSuite[] = [{ name: "assemblies", cases: [{ name: "load", seconds: 0, problems: loading }] }];
    const results = await testWatched(subjects, snapshot.configuration.limits);
    for (const [index, { spec }] of subjects.entries()) {
      const { account, assembly, name } = spec;
      const label = [account === NO_ACCOUNT ? "" : account, identityOf(assembly), name].filter(Boolean).join("/");
      suites.push({ name: label, cases: results[index] ?? [] });
    }
    if (options.junit) {
      await Bun.write(options.junit, junitXml(suites)).catch((error: unknown) => {
        throw new CopalError(`Cannot write the file: ${messageOf(error)}`, { file: options.junit ?? "" });
      });
    }
    return report(suites, options.json ?? false);
  },
});

/** The assembly's imports come from the resource root, if there is one, and from the built-in library. */
async function subjectsInAssembly(
  path: string,
  account: string,
  snapshot: Snapshot,
  problems: Problems,
): Promise<Subject[]> {
  const [root] = snapshot.roots;
  if (!root) throw new UsageError("The host mapping file names no resource root to take imports from: use --root");
  const { limits } = snapshot.configuration;
  const assembly = await openAssembly(path, account, limits, problems);
  const subjects: Subject[] = [];
  for (const name of namesToTest(assembly)) {
    const linked = await linkApplication({ account, assembly, name }, root.resolver, limits, problems);
    subjects.push(subjectOf(root, { ...linked, stamp: "" }));
  }
  return subjects;
}

/** Whether a problem of loading lies in a file that says what one of the subjects imports. */
function concerns({ file }: Problem, subjects: readonly Subject[]): boolean {
  return subjects.some(({ searchPath }) =>
    searchPath.places.some(
      ({ volume, prefix }) => file === volume.describe(prefix ? prefix + APPLICATION_FILE : MANIFEST),
    ),
  );
}

function report(suites: readonly TestSuite[], asJson: boolean): 0 | 1 {
  const cases = suites.flatMap((suite) => suite.cases);
  const problems = problemsOf(cases);
  const count = (kind: string): number => cases.filter(({ name }) => name.startsWith(`${kind} `)).length;
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const totals = {
    applications: suites.length - 1,
    pages: count("page"),
    widgets: count("widget"),
    errors,
    warnings: problems.length - errors,
  };
  if (asJson) {
    printJson({ ...totals, problems, suites });
  } else {
    for (const problem of problems)
      console.log(oneLine(`${problem.severity.toUpperCase()} ${formatLocation(problem)}: ${problem.message}`));
    const rendered = [
      counted(totals.applications, "application"),
      counted(totals.pages, "page"),
      counted(totals.widgets, "widget"),
    ];
    console.log(`${rendered.join(", ")}: ${counted(errors, "error")}, ${counted(totals.warnings, "warning")}`);
  }
  return statusFor(problems);
}
