import { Watchdog } from "../../engine/front/watchdog.ts";
import { DEFAULT_LIMITS } from "../../limits.ts";
import { CopalError } from "../../problem.ts";
import { selfCommand } from "../../self.ts";
import type { Job, Report } from "./job.ts";

/** Runs a job in a process of its own, as the server would, since only a kill stops a runaway regular expression. */
export async function runWatched(job: Job): Promise<void> {
  const at = { file: job.source.file };
  const { promise: disconnected, resolve: onDisconnect } = Promise.withResolvers<void>();
  let failure: CopalError | undefined;
  const child = Bun.spawn([...selfCommand(), "evaluation"], {
    stdio: ["ignore", "inherit", "inherit"],
    // Bun then ends the child if this process is killed.
    env: { ...process.env, BUN_FEATURE_FLAG_NO_ORPHANS: "1" },
    onDisconnect,
    ipc(report: Report) {
      if (report.kind === "failed") failure = new CopalError(report.message, report.at);
      else if (report.kind === "started") watchdog.wake();
      else watchdog.sleep();
    },
  });
  const kill = (cause: string): void => {
    failure = new CopalError(`The script ${cause}`, at);
    child.kill("SIGKILL");
  };
  const watchdog = new Watchdog(
    { pid: child.pid, isIdle: false, kill },
    { beats: 0, isWaiting: false },
    DEFAULT_LIMITS,
  );
  child.send(job);
  const [status] = await Promise.all([child.exited, disconnected]);
  watchdog.sleep();
  if (failure) throw failure;
  if (status !== 0)
    throw new CopalError(`The script's process ended with ${child.signalCode ?? `status ${status}`}`, at);
}
