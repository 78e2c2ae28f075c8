import { join } from "node:path";

/** The command line that starts copal again, whether this is the executable or a run from source. */
export function selfCommand(): string[] {
  if (Bun.isStandaloneExecutable) return [process.execPath];
  // Like the executable, take nothing from the working directory's .env or bunfig.toml.
  return [process.execPath, "--no-env-file", "--config=/dev/null", "--no-install", join(import.meta.dir, "main.ts")];
}
