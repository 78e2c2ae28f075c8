import type { ApplicationSpec } from "../application/exchange.ts";
import type { Step } from "../application/offline/stage.ts";
import type { DatabasePoolOptions } from "../data/database.ts";
import { childEnvironment } from "../engine/front/spawn.ts";
import { Watchdog } from "../engine/front/watchdog.ts";
import { type Limits, limitName } from "../limits.ts";
import { oneLine } from "../log.ts";
import type { Location } from "../problem.ts";
import { selfCommand } from "../self.ts";
import type { Published } from "./publish.ts";

/** In test mode, an application has as long for all its pages as this many requests would. */
const REQUESTS_OF_TIME = 4;

export interface PublishOrder extends DatabasePoolOptions {
  readonly kind: "publish";
  readonly limits: Limits;
  readonly spec: ApplicationSpec;
  readonly servedAt: string;
  readonly out: string;
}

export type PublishResult = Published | { readonly message: string; readonly at?: Location };

export type TrialOrder =
  { readonly kind: "test"; readonly limits: Limits; readonly specs: readonly ApplicationSpec[] } | PublishOrder;

/** A line of the child's output. */
export type TrialReport =
  | { readonly kind: "step"; readonly step?: Step }
  | { readonly kind: "wait"; readonly isWaiting: boolean }
  | { readonly kind: "log"; readonly line: string }
  | { readonly kind: "result"; readonly result: unknown };

export interface TrialOutcome<Result> {
  /** One for each application that was finished. */
  readonly results: Result[];
  /** If one is missing: why, and what was running. */
  readonly cause: string;
  readonly step: Step | undefined;
}

/** Runs tenants' code in a child process under an engine's limits, since only a kill stops a runaway built-in. */
export async function runWatched<Result>(order: TrialOrder): Promise<TrialOutcome<Result>> {
  const { limits } = order;
  const child = Bun.spawn([...selfCommand(), "trial"], {
    env: { ...childEnvironment(limits), COPAL_TRIAL: "1" },
    stdio: [new Blob([JSON.stringify(order)]), "pipe", "pipe"],
  });
  const results: Result[] = [];
  let cause: string | undefined;
  let step: Step | undefined;
  let beats = 0;
  const kill = (why: string): void => {
    cause ??= why;
    child.kill("SIGKILL");
  };
  const board = {
    isWaiting: false,
    // Between steps the code is ours, and may take its time.
    get beats(): number {
      return step ? beats : ++beats;
    },
  };
  const watchdog = new Watchdog({ pid: child.pid, isIdle: false, kill }, board, limits);
  const tooLong = `took over ${REQUESTS_OF_TIME} times the ${limitName("requestTime")} limit of ${limits.requestTime} ms`;
  const deadline = order.kind === "test" ? setTimeout(kill, limits.requestTime * REQUESTS_OF_TIME, tooLong) : undefined;
  const take = (report: TrialReport): void => {
    if (report.kind === "step") [step, beats] = [report.step, beats + 1];
    else if (report.kind === "wait") board.isWaiting = report.isWaiting;
    else if (report.kind === "log") console.error(oneLine(report.line));
    else {
      results.push(report.result as Result);
      deadline?.refresh();
    }
  };

  const complaints = child.stderr.text();
  watchdog.wake();
  try {
    let unfinished = "";
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      const lines = (unfinished + text).split("\n");
      unfinished = lines.pop() ?? "";
      for (const line of lines) take(JSON.parse(line) as TrialReport);
    }
    await child.exited;
  } finally {
    watchdog.sleep();
    clearTimeout(deadline);
  }
  cause ??= `crashed (${child.signalCode ?? child.exitCode}): ${(await complaints).slice(0, 500)}`;
  return { results, cause, step };
}
