#!/usr/bin/env bun
import { run } from "./cli/run.ts";
import { withImage } from "./release/image.ts";

// Not a command: an engine starts this process for each connection to an application's SQLite database.
if (process.argv[2] === "sqlite" && process.send)
  await (await import("./data/drivers/sqlite-process.ts")).serveSqlite();
// Nor this: the front starts it for each account.
else if (process.argv[2] === "engine" && process.env.COPAL_ENGINE) await (await import("./engine/main.ts")).runEngine();
// Nor this: `serve --workers` starts these.
else if (process.argv[2] === "worker" && process.send) (await import("./cli/worker.ts")).runWorker();
// Nor this: `copal eval` starts it.
else if (process.argv[2] === "evaluation" && process.send)
  await (await import("./cli/evaluation/child.ts")).serveEvaluation();
// Nor this: a deploy runs test mode in it.
else if (process.argv[2] === "trial" && process.env.COPAL_TRIAL)
  await (await import("./release/trial-process.ts")).serveTrials();
else process.exitCode = await run(withImage(process.argv.slice(2)));
