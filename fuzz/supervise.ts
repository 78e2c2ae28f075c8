import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import type { Order, Progress } from "./worker.ts";

const WORKER = join(import.meta.dir, "worker.ts");

export interface Plan extends Pick<Order, "module" | "target" | "seed" | "replay"> {
  readonly cases: number;
  /** In milliseconds, as is `hangTime`. It starts with the first case. */
  readonly time: number;
  readonly hangTime: number;
}

export interface Find {
  readonly number: number;
  readonly fault: string;
}

export interface Outcome {
  cases: number;
  /** The first case of each fault. */
  readonly finds: Find[];
}

/** Runs a target's cases in another process, and starts a new one after each hang or crash. */
export async function fuzz(plan: Plan): Promise<Outcome> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "copal-fuzz-")));
  const outcome: Outcome = { cases: 0, finds: [] };
  let deadline: number | undefined;
  const hasTime = (): boolean => {
    deadline ??= performance.now() + plan.time;
    return performance.now() < deadline;
  };
  try {
    do await runWorker(plan, folder, outcome, hasTime);
    while (outcome.cases < plan.cases && hasTime());
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return outcome;
}

async function runWorker(plan: Plan, folder: string, outcome: Outcome, hasTime: () => boolean): Promise<void> {
  const first = outcome.cases;
  const order: Order = { ...plan, folder, first, end: plan.cases };
  const worker = Bun.spawn([process.execPath, WORKER, JSON.stringify(order)], { stdout: "pipe", stderr: "pipe" });
  const errors = worker.stderr.text();
  let watchdog: Timer | undefined;
  let ending: "hang" | "time" | undefined;
  const end = (reason: typeof ending): void => {
    ending = reason;
    worker.kill("SIGKILL");
  };
  for await (const line of createInterface({ input: Readable.fromWeb(worker.stdout) })) {
    const { started, fault } = JSON.parse(line) as Progress;
    if (fault) record(outcome, fault);
    if (started === undefined) continue;
    clearTimeout(watchdog);
    if (!hasTime()) {
      end("time");
      break;
    }
    outcome.cases = started + 1;
    watchdog = setTimeout(end, plan.hangTime, "hang");
  }
  const status = await worker.exited;
  clearTimeout(watchdog);
  if (ending === "hang") record(outcome, `Hang: case ${outcome.cases - 1} gave no answer in ${plan.hangTime} ms`);
  if (ending || status === 0) return;
  if (outcome.cases === first) throw new Error(`The target ${plan.target} did not start: ${await errors}`);
  record(outcome, `Crash: ${worker.signalCode ?? `status ${status}`}\n${await errors}`);
}

function record({ cases, finds }: Outcome, fault: string): void {
  // Two throws from one place are one fault, whatever their messages quote.
  const placeOf = (text: string): string => /^\s+at .*\.ts:\d+.*\n?.*/m.exec(text)?.[0] ?? text;
  if (!finds.some((find) => placeOf(find.fault) === placeOf(fault))) finds.push({ number: cases - 1, fault });
}
