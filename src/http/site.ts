import { builtInLibrary } from "../application/library/volume.ts";
import type { Configuration } from "../config/types.ts";
import { Engines } from "../engine/supervisor.ts";
import { DEFAULT_LIMITS } from "../limits.ts";
import type { Log } from "../log.ts";
import { CopalError, formatProblem } from "../problem.ts";
import { type LoaderOptions, SnapshotLoader } from "../routing/loader.ts";

export interface SiteSettings extends Pick<LoaderOptions, "readConfiguration" | "dev" | "overlay"> {
  readonly clusterUrl: string | undefined;
  readonly log: Log;
}

/** No real account's name has a colon, so the monitors of shared assemblies run in no tenant's engine. */
const SHARED_MONITORS = "shared:monitors";

/** What loads snapshots, and the engines that run their code. `serve`, `check` and `explain` all start from this. */
export function prepareSite(settings: SiteSettings): { loader: SnapshotLoader; engines: Engines } {
  const { dev, clusterUrl, log } = settings;
  const own = { dev, clusterUrl, log };
  const engines = new Engines({
    ...own,
    limits: DEFAULT_LIMITS,
    stateDirectory: undefined,
    databases: [],
    outbound: [],
  });
  const onConfiguration = ({ limits, stateDirectory, databases, outbound }: Configuration): void =>
    engines.configure({ ...own, limits, stateDirectory, databases, outbound });
  return { loader: loaderFor({ ...settings, onConfiguration }, engines.runMonitor.bind(engines)), engines };
}

export function loaderFor(
  settings: Omit<LoaderOptions, "builtIn" | "monitors"> & { readonly log: Log },
  runMonitor: Engines["runMonitor"],
): SnapshotLoader {
  return new SnapshotLoader({
    ...settings,
    builtIn: builtInLibrary(),
    monitors: {
      log: settings.log,
      runScript: (owner, ...question) => runMonitor(owner ?? SHARED_MONITORS, ...question),
    },
  });
}

/** Why a server cannot start on this configuration, if it cannot. */
export function startErrorOf({ isPartial, problems, listeners }: Configuration): CopalError | undefined {
  if (!isPartial && listeners.length > 0) return undefined;
  const errors = problems.filter(({ severity }) => severity === "error").map(formatProblem);
  return new CopalError(errors.join("\n") || 'There is no port to listen on: add <http port="8080"/>, or use --port');
}
