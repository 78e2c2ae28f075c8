#!/usr/bin/env bun
const { send, env } = process;
const START_UP_TIME = 150;

/** The processes that copal starts for itself. Each has a mark, so that typing its name is only an unknown command. */
const CHILDREN = new Map<string | undefined, [mark: unknown, run: () => Promise<unknown>]>([
  ["engine", [env.COPAL_ENGINE, async () => (await import("./engine/main.ts")).runEngine()]],
  ["sqlite", [send, async () => (await import("./data/drivers/sqlite-process.ts")).serveSqlite()]],
  ["worker", [send, async () => (await import("./cli/worker.ts")).runWorker()]],
  ["evaluation", [send, async () => (await import("./cli/evaluation/child.ts")).serveEvaluation()]],
  ["trial", [env.COPAL_TRIAL, async () => (await import("./release/trial-process.ts")).serveTrials()]],
]);

const args = process.argv.slice(2);
// The executable starts with a reluctant JIT, which spares `serve` compiling code that runs once.
if (args[0] === "serve") setTimeout(() => Bun.unsafe.setJITPolicy(1), START_UP_TIME).unref();
else Bun.unsafe.setJITPolicy(1);

const [mark, runChild] = CHILDREN.get(args[0]) ?? [];
if (mark) {
  await runChild?.();
} else {
  const [{ run }, { withImage }] = await Promise.all([import("./cli/run.ts"), import("./release/image.ts")]);
  process.exitCode = await run(withImage(args));
}
