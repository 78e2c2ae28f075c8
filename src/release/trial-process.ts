import type { ApplicationSpec } from "../application/exchange.ts";
import { Publication } from "../application/offline/publication.ts";
import type { Subject, Watch } from "../application/offline/stage.ts";
import { type TestCase, testApplication } from "../application/offline/test-mode.ts";
import { type Place, SearchPath } from "../assembly/search-path.ts";
import { openDatabases } from "../data/open-databases.ts";
import { SharedVolumes } from "../engine/child/volumes.ts";
import type { Budget } from "../languages/model/budget.ts";
import type { Limits } from "../limits.ts";
import type { LogLevel } from "../log.ts";
import { CopalError, Problems } from "../problem.ts";
import { publish } from "./publish.ts";
import type { PublishOrder, PublishResult, TrialOrder, TrialReport } from "./trial-watch.ts";

/** The child's side of `runWatched`: an order on standard input, and reports on standard output. */
export async function serveTrials(): Promise<never> {
  const order = (await Bun.stdin.json()) as TrialOrder;
  const volumes = new SharedVolumes(order.limits);
  if (order.kind === "publish") report({ kind: "result", result: await publishOne(order, volumes) });
  else for (const spec of order.specs) report({ kind: "result", result: await testOne(spec, order.limits, volumes) });
  process.exit(0);
}

/** Written at once, so that it is read even if the next script never returns. */
function report(message: TrialReport): void {
  console.log(JSON.stringify(message));
}

function between<Result>(first: TrialReport, run: () => Result, last: TrialReport): Result {
  report(first);
  try {
    return run();
  } finally {
    report(last);
  }
}

const watch: Watch = (step, run) => between({ kind: "step", step }, run, { kind: "step" });

async function subjectOf(spec: ApplicationSpec, volumes: SharedVolumes): Promise<Subject> {
  const places: Place[] = [];
  for (const place of spec.places) places.push({ ...place, volume: await volumes.acquire(place.volume) });
  return { spec, searchPath: new SearchPath(places) };
}

async function testOne(spec: ApplicationSpec, limits: Limits, volumes: SharedVolumes): Promise<TestCase[]> {
  try {
    return await testApplication(await subjectOf(spec, volumes), limits, watch);
  } catch (error) {
    const problems = new Problems();
    problems.caught(error, { file: spec.places[0]?.volume.path ?? spec.name });
    return [{ name: "load", seconds: 0, problems: problems.all }];
  }
}

async function publishOne(order: PublishOrder, volumes: SharedVolumes): Promise<PublishResult> {
  const { limits, servedAt, out } = order;
  const databases = openDatabases(order);
  const log = (level: LogLevel, message: string): void => {
    if (level !== "DEBUG") report({ kind: "log", line: `${level} ${message}` });
  };
  const settings = {
    limits,
    log,
    warn: (message: string) => log("WARNING", message),
    openDatabases: (budget: Budget) => databases.forRequest({ budget: showingWaits(budget) }),
  };
  try {
    const subject = await subjectOf(order.spec, volumes);
    const publication = await Publication.open(subject, servedAt, settings, watch);
    return await publish({ searchPath: subject.searchPath, publication, servedAt, out });
  } catch (error) {
    if (!(error instanceof CopalError)) throw error;
    return { message: error.message, at: error.at };
  } finally {
    databases.close();
  }
}

function showingWaits(budget: Budget): Pick<Budget, "whilePaused"> {
  return {
    whilePaused: (wait) =>
      between({ kind: "wait", isWaiting: true }, () => budget.whilePaused(wait), { kind: "wait", isWaiting: false }),
  };
}
