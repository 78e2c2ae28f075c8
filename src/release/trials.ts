import type { ApplicationSpec } from "../application/exchange.ts";
import type { TestCase } from "../application/offline/test-mode.ts";
import { applicationSpec } from "../application/spec.ts";
import { type Limits, limitName } from "../limits.ts";
import type { Problem } from "../problem.ts";
import { memoryOf } from "../process-memory.ts";
import type { MountedApplication } from "../routing/mount.ts";
import { selfCommand } from "../self.ts";
import type { View } from "./view.ts";

/** An application has as long for all its pages as this many requests would. */
const REQUESTS_OF_TIME = 4;
const WATCH_INTERVAL = 50;

export interface TrialOrder {
  readonly limits: Limits;
  readonly specs: readonly ApplicationSpec[];
}

export function errorsIn({ problems }: TestCase): Problem[] {
  return problems.filter(({ severity }) => severity === "error");
}

/** Runs test mode on each application. That is tenants' code, so each account's runs in a process of its own. */
export async function runTrials(view: View, applications: readonly MountedApplication[]): Promise<TestCase[][]> {
  const results = new Map<MountedApplication, TestCase[]>();
  const testable = applications.filter((it) => !it.isStatic || it.assembly.volume.isDirectory("resources/widgets"));
  for (const waiting of Map.groupBy(testable, ({ account }) => account).values()) {
    while (waiting.length > 0) {
      const specs = waiting.map((application) => applicationSpec(view.root, application, "offline"));
      const { finished, cause } = await runProcess({ limits: view.limits, specs });
      for (const cases of finished) results.set(waiting.shift() as MountedApplication, cases);
      const stuck = waiting.shift();
      if (!stuck) break;
      const file = stuck.assembly.volume.describe(`apps/${stuck.name}`);
      results.set(stuck, [
        { name: "run", seconds: 0, problems: [{ severity: "error", file, message: `Test mode ${cause}` }] },
      ]);
    }
  }
  return applications.map((application) => results.get(application) ?? []);
}

async function runProcess(order: TrialOrder): Promise<{ finished: TestCase[][]; cause: string }> {
  const { requestTime, engineMemory } = order.limits;
  const child = Bun.spawn([...selfCommand(), "trial"], {
    env: { TZ: process.env.TZ, BUN_FEATURE_FLAG_NO_ORPHANS: "1", COPAL_TRIAL: "1" },
    stdio: [new Blob([JSON.stringify(order)]), "pipe", "pipe"],
  });
  let cause: string | undefined;
  let startedAt = performance.now();
  const watch = setInterval(() => {
    if (performance.now() - startedAt > requestTime * REQUESTS_OF_TIME) {
      cause = `took over ${REQUESTS_OF_TIME} times the ${limitName("requestTime")} limit of ${requestTime} ms`;
    } else if ((memoryOf(child.pid) ?? 0) > engineMemory) {
      cause = `went over the ${limitName("engineMemory")} limit of ${engineMemory} bytes`;
    }
    if (cause) child.kill("SIGKILL");
  }, WATCH_INTERVAL);
  const complaints = child.stderr.text();
  let output = "";
  try {
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      output += text;
      startedAt = performance.now();
    }
    await child.exited;
  } finally {
    clearInterval(watch);
  }
  const finished = output
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line) as TestCase[]);
  return {
    finished,
    cause: cause ?? `crashed (${child.signalCode ?? child.exitCode}): ${(await complaints).slice(0, 500)}`,
  };
}
