import { prepareSite } from "../http/site.ts";
import { oneLine } from "../log.ts";
import type { Snapshot } from "../routing/snapshot.ts";
import { readConfiguration, type SiteOptions } from "./site-options.ts";

/** Loads exactly as `serve` would, without listening. Use it with `await using`. */
export async function openSite(options: SiteOptions): Promise<{ snapshot: Snapshot } & AsyncDisposable> {
  const { loader, engines } = prepareSite({
    readConfiguration: () => readConfiguration(options),
    dev: false,
    clusterUrl: undefined,
    log: (level, message) => level === "ERROR" && console.error(oneLine(message)),
  });
  const snapshot = await loader.load();
  return {
    snapshot,
    async [Symbol.asyncDispose]() {
      snapshot.release();
      await engines.close();
    },
  };
}
