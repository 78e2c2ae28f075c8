import { resolve } from "node:path";

const TSC = resolve(import.meta.dir, "../../node_modules/.bin/tsc");

/** What tsc says about the project in a folder: "" if all is well. */
export async function typeCheck(cwd) {
  const child = Bun.spawn([TSC, "--pretty", "false"], { cwd, stdout: "pipe", stderr: "pipe" });
  const [stdout, stderr, status] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return (stdout + stderr).trim() || (status === 0 ? "" : `tsc ended with ${status}`);
}
