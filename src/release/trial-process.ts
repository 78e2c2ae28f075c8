import { type TestCase, testApplication } from "../application/offline/test-mode.ts";
import { type Place, SearchPath } from "../assembly/search-path.ts";
import { SharedVolumes } from "../engine/child/volumes.ts";
import { Problems } from "../problem.ts";
import type { TrialOrder } from "./trials.ts";

/** The child's side of `runTrials`: an order on standard input, and a line of results for each application. */
export async function serveTrials(): Promise<never> {
  const { limits, specs } = (await Bun.stdin.json()) as TrialOrder;
  const volumes = new SharedVolumes(limits);
  for (const spec of specs) {
    let cases: TestCase[];
    try {
      const places: Place[] = [];
      for (const place of spec.places) places.push({ ...place, volume: await volumes.acquire(place.volume) });
      cases = await testApplication({ spec, searchPath: new SearchPath(places) }, limits);
    } catch (error) {
      const problems = new Problems();
      problems.caught(error, { file: spec.places[0]?.volume.path ?? spec.name });
      cases = [{ name: "load", seconds: 0, problems: problems.all }];
    }
    await Bun.write(Bun.stdout, `${JSON.stringify(cases)}\n`);
  }
  process.exit(0);
}
