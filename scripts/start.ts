import { accessSync, constants, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { run } from "../src/cli/run.ts";
import { zipSample } from "./sample.ts";

/** The project, unless it is installed where this user may not write. */
function writableFolder(): string {
  const project = resolve(import.meta.dir, "..");
  try {
    accessSync(project, constants.W_OK);
    return project;
  } catch {
    return mkdtempSync(join(tmpdir(), "copal-sample-"));
  }
}

const folder = writableFolder();
// As variables, these give way to any option that the user adds.
process.env.COPAL_CONF = await zipSample(join(folder, ".sample"));
process.env.COPAL_STATE ??= join(folder, "state");
process.exitCode = await run(["serve", ...process.argv.slice(2)]);
