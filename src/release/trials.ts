import type { Subject } from "../application/offline/stage.ts";
import { subjectOf } from "../application/offline/subjects.ts";
import type { TestCase } from "../application/offline/test-mode.ts";
import type { Limits } from "../limits.ts";
import { CopalError, type Location, type Problem } from "../problem.ts";
import type { MountedApplication } from "../routing/mount.ts";
import type { Published } from "./publish.ts";
import { type PublishOrder, type PublishResult, runWatched } from "./trial-watch.ts";
import type { View } from "./view.ts";

export function errorsIn({ problems }: TestCase): Problem[] {
  return problems.filter(({ severity }) => severity === "error");
}

/** Runs test mode on each application that has code. */
export async function runTrials(view: View, applications: readonly MountedApplication[]): Promise<TestCase[][]> {
  const testable = applications.filter((it) => !it.isStatic || it.assembly.volume.isDirectory("resources/widgets"));
  const results = await testWatched(
    testable.map((application) => subjectOf(view.root, application)),
    view.limits,
  );
  return applications.map((application) => results[testable.indexOf(application)] ?? []);
}

/** Runs test mode on each subject. That is tenants' code, so each account's runs in a process of its own. */
export async function testWatched(subjects: readonly Subject[], limits: Limits): Promise<TestCase[][]> {
  const found = new Map<Subject, TestCase[]>();
  for (const waiting of Map.groupBy(subjects, ({ spec }) => spec.account).values()) {
    while (waiting.length > 0) {
      const specs = waiting.map(({ spec }) => spec);
      const { results, cause, step } = await runWatched<TestCase[]>({ kind: "test", limits, specs });
      for (const cases of results) found.set(waiting.shift() as Subject, cases);
      const stuck = waiting.shift();
      if (!stuck) break;
      const problem: Problem = { ...(step?.at ?? placeOf(stuck)), severity: "error", message: `Test mode ${cause}` };
      found.set(stuck, [{ name: step?.name ?? "run", seconds: 0, problems: [problem] }]);
    }
  }
  return subjects.map((subject) => found.get(subject) ?? []);
}

/** Publishes an application, which runs its code, in a process of its own. */
export async function publishWatched(subject: Subject, order: Omit<PublishOrder, "kind" | "spec">): Promise<Published> {
  const { results, cause, step } = await runWatched<PublishResult>({ ...order, kind: "publish", spec: subject.spec });
  const [result] = results;
  if (!result) throw new CopalError(`Publishing ${cause}`, step?.at ?? placeOf(subject));
  if ("message" in result) throw new CopalError(result.message, result.at);
  return result;
}

function placeOf({ spec, searchPath: { places } }: Subject): Location {
  return { file: places[0]?.volume.describe(places[0].prefix) ?? spec.name };
}
