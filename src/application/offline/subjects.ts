import { type Assembly, applicationNames } from "../../assembly/assembly.ts";
import type { MountedApplication } from "../../routing/mount.ts";
import type { ResourceRoot } from "../../routing/resource-root.ts";
import { applicationSpec } from "../spec.ts";
import type { Subject } from "./stage.ts";

export function subjectOf(root: ResourceRoot, application: MountedApplication): Subject {
  return { spec: applicationSpec(root, application, "offline"), searchPath: application.searchPath };
}

/** An assembly's applications. A library has none, so it stands for itself, with the name "". */
export function namesToTest(assembly: Assembly): string[] {
  const names = applicationNames(assembly);
  return names.length > 0 ? names : [""];
}

/** What a root serves, and all that its homes' newest builds hold. Older builds are kept only for a rollback. */
export async function subjectsIn(root: ResourceRoot): Promise<Subject[]> {
  const applications = new Set(root.mounts.flatMap(({ application }) => application ?? []));
  for (const account of root.accounts) {
    for (const builds of Map.groupBy(root.registry.ownedBy(account), ({ basename }) => basename).values()) {
      const newest = builds.reduce((highest, each) => (each.build > highest.build ? each : highest));
      for (const name of namesToTest(newest)) applications.add(await root.mounter.link(account, newest, name));
    }
  }
  return [...applications].map((application) => subjectOf(root, application));
}
