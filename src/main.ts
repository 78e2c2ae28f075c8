#!/usr/bin/env bun
import { run } from "./cli/run.ts";

// Not a command: an engine starts this process for each connection to an application's SQLite database.
if (process.argv[2] === "sqlite" && process.send)
  await (await import("./data/drivers/sqlite-process.ts")).serveSqlite();
// Nor this: the front starts it for each account.
else if (process.argv[2] === "engine" && process.env.COPAL_ENGINE) await (await import("./engine/main.ts")).runEngine();
else process.exitCode = await run(process.argv.slice(2));
