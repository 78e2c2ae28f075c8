import { waitForNodes } from "../cluster/wait.ts";
import { oneLine } from "../log.ts";
import { formatProblem } from "../problem.ts";
import { type InstallOptions, type Outcome, Refusal, type Releases, type Shelf } from "../release/releases.ts";
import { type ExitStatus, JSON_OPTION, type OptionSpecs, type OptionValues, UsageError } from "./command.ts";
import { localActor, openReleases, TARGET_OPTIONS } from "./open-releases.ts";
import { counted, printJson, printProblems } from "./output.ts";

const WAIT_TIMEOUT = 120;

export const SHELF_OPTIONS = {
  account: { type: "text", value: "NAME", help: "This account's home" },
  shared: { type: "flag", help: "The shared assemblies" },
} as const satisfies OptionSpecs;

export const SKIP_TESTS_OPTION = {
  "skip-tests": { type: "flag", help: "Do not run test mode" },
} as const satisfies OptionSpecs;

export const INSTALL_OPTIONS = {
  global: { type: "flag", help: "Put the URIs in the global mapping file, not the home's" },
  sandbox: { type: "flag", help: "Claim no URI: serve below /~ACCOUNT alone" },
  claim: { type: "flag", help: "Claim the URIs of what was a sandbox" },
  "take-over": { type: "flag", help: "Take URIs from the account's other assemblies" },
  ...SKIP_TESTS_OPTION,
} as const satisfies OptionSpecs;

export const CHANGE_OPTIONS = {
  "dry-run": { type: "flag", help: "Check and show the change, but do not make it" },
  wait: { type: "flag", help: "In a cluster, return when every live node serves the change" },
  "wait-timeout": { type: "integer", value: "SECONDS", help: `Wait, for at most this long (default: ${WAIT_TIMEOUT})` },
  ...TARGET_OPTIONS,
  ...JSON_OPTION,
} as const satisfies OptionSpecs;

export function shelfOf({ account, shared }: OptionValues<typeof SHELF_OPTIONS>): Shelf {
  if (account === undefined && !shared) throw new UsageError("Say where: --account NAME, or --shared");
  return { account, shared };
}

export function installOptionsOf(options: OptionValues<typeof INSTALL_OPTIONS>): InstallOptions {
  const { global, sandbox, claim } = options;
  if (sandbox && (claim || global))
    throw new UsageError(`The options --sandbox and --${claim ? "claim" : "global"} exclude each other`);
  return {
    global,
    sandbox: sandbox || (claim ? false : undefined),
    takeOver: options["take-over"],
    skipTests: options["skip-tests"],
  };
}

/** Makes one change to the releases that the options name, and reports it. */
export function runChange(
  options: OptionValues<typeof CHANGE_OPTIONS>,
  change: (releases: Releases, request: { actor: string; dryRun: boolean | undefined }) => Promise<Outcome>,
): Promise<ExitStatus> {
  return reportingRefusal(options.json, async () => {
    await using releases = await openReleases(options);
    const outcome = await change(releases, { actor: localActor(), dryRun: options["dry-run"] });
    if (options.json) printJson(outcome);
    else printOutcome(outcome);
    const seconds = options["wait-timeout"] ?? (options.wait ? WAIT_TIMEOUT : undefined);
    if (seconds !== undefined && outcome.status !== "dry-run") await awaitNodes(releases, seconds, options.json);
    return 0;
  });
}

async function awaitNodes(releases: Releases, seconds: number, isQuiet = false): Promise<void> {
  const note = (message: string): void => void process.stderr.write(`${oneLine(message)}\n`);
  const nodes = await waitForNodes(() => releases.nodes(), seconds, note);
  if (!nodes) return;
  for (const { name, isLive, seen } of nodes) if (!isLive) note(`Not waiting for ${name}, silent since ${seen}`);
  const live = nodes.filter(({ isLive }) => isLive).length;
  if (live === 0) note("No node is live. Each takes the change when it starts");
  else if (!isQuiet) console.log(`Served by ${counted(live, "live node")}`);
}

export async function reportingRefusal(
  asJson: boolean | undefined,
  work: () => Promise<ExitStatus>,
): Promise<ExitStatus> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { kind, message, problems } = error;
    if (asJson) printJson({ status: "refused", kind, summary: message, problems });
    else
      for (const line of [...problems.map(formatProblem), `copal: ${message}`])
        process.stderr.write(`${oneLine(line)}\n`);
    return 1;
  }
}

function printOutcome({ status, summary, steps, problems }: Outcome): void {
  printProblems(problems);
  for (const { action, subject, detail = "" } of steps) {
    console.log(oneLine(`${action.padEnd(8)} ${subject}${action === "switch" ? `: ${detail}` : ""}`));
    if (action === "edit")
      for (const line of detail.split("\n")) console.log(`         ${oneLine(line.replaceAll("\t", "  "))}`);
  }
  console.log(oneLine(status === "dry-run" ? `Dry run, nothing changed. Would have: ${summary}` : summary));
}
