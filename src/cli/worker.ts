import { FrontWorker } from "../http/workers/worker.ts";
import { adminHooksFor } from "./admin-hooks.ts";
import { readConfiguration, type SiteOptions } from "./site-options.ts";

/** Runs one of the processes that `serve --workers` starts. Its options were checked by the process that did. */
export function runWorker(): void {
  const options: SiteOptions & { dev?: boolean } = JSON.parse(process.env.COPAL_WORKER ?? "{}");
  const { signIn } = adminHooksFor(options);
  new FrontWorker({ signIn, readConfiguration: () => readConfiguration(options), dev: options.dev ?? false }).run();
}
