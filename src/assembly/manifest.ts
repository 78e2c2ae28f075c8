import * as v from "valibot";
import type { Limits } from "../limits.ts";
import { CopalError, type Location, type Problems } from "../problem.ts";
import type { Volume } from "../volume/volume.ts";
import { readWithinAllowance } from "../xml/allowance.ts";
import { childElement, settingOf, type XmlElement } from "../xml/element.ts";
import { type AssemblyIdentity, checkedBasename } from "./identity.ts";
import { assemblyImports, type Import, placeOf } from "./imports.ts";
import { type Monitor, readMonitor } from "./monitor.ts";

export const MANIFEST = "assembly.xml";

export interface Manifest extends AssemblyIdentity {
  readonly imports: readonly Import[];
  readonly monitor: Monitor | undefined;
  readonly at: Location;
}

const VERSION = v.pipe(v.string(), v.regex(/^\d{1,15}$/), v.transform(Number));

/** Throws if the assembly has no identity. Lesser faults go to `problems`. */
export function readManifest(volume: Volume, limits: Limits, problems: Problems): Manifest {
  const file = volume.file(MANIFEST);
  if (!file) {
    const message = `There is no ${MANIFEST} at its top, so this is not an assembly. Add one, or move this away`;
    throw new CopalError(message, { file: volume.describe("").replace(/!?\/$/, "") });
  }
  const root = readWithinAllowance(file, { limits }, volume.describe(MANIFEST));
  const basename = settingOf(root, "basename");
  if (!basename) throw new CopalError("The assembly has no <basename>: add one, such as com-acme-shop", placeOf(root));
  const build = versionOf(root, "build");
  if (build === undefined) throw new CopalError("The assembly has no <build>: add a whole number", placeOf(root));
  return {
    basename: checkedBasename(basename, placeOf(childElement(root, "basename") ?? root)),
    interface: versionOf(root, "interface") ?? 0,
    build,
    imports: assemblyImports(root, problems),
    monitor: readMonitor(root, volume, problems),
    at: placeOf(root),
  };
}

function versionOf(root: XmlElement, name: string): number | undefined {
  const element = childElement(root, name);
  const text = (element && settingOf(element, "version")) ?? settingOf(root, name);
  if (!text) return undefined;
  const result = v.safeParse(VERSION, text);
  if (result.success) return result.output;
  throw new CopalError(`The <${name}> must be one whole number, not "${text}"`, placeOf(element ?? root));
}
