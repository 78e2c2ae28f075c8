import type { Location, Problems } from "../problem.ts";
import type { Volume } from "../volume/volume.ts";
import { childElements, settingOf, textOf, type XmlElement } from "../xml/element.ts";
import { placeOf } from "./imports.ts";

const LOGGING_MONITOR = "com.dynamide.AssemblyMonitor";

/** Decides which accounts may use an assembly. */
export type Monitor = { readonly at: Location } & (
  | { readonly kind: "logging" }
  | { readonly kind: "list"; readonly rules: readonly { readonly allows: boolean; readonly account: string }[] }
  | { readonly kind: "script"; readonly script: string }
  /** One that we cannot run, which therefore denies everyone. */
  | { readonly kind: "unknown" }
);

export function readMonitor(manifest: XmlElement, volume: Volume, problems: Problems): Monitor | undefined {
  const [element, second] = childElements(manifest, "monitor");
  const at = placeOf(element ?? manifest);
  const unknown = (cause: string): Monitor => {
    problems.error(at, `${cause}, so every import of this assembly is denied`);
    return { kind: "unknown", at };
  };
  if (second) return unknown("There is more than one <monitor>");

  const entries = element ? childElements(element) : [];
  const stray = entries.find(({ name }) => name !== "allow" && name !== "deny");
  if (stray) return unknown(`A monitor's list holds <allow> and <deny>, not <${stray.name}>`);
  if (element && element.attributes.size > 0) return unknown("A <monitor> takes no attributes");
  if (entries.length > 0) return { kind: "list", rules: entries.flatMap(rulesOf), at };

  const name = settingOf(manifest, "monitor");
  if (!name) return undefined;
  if (name === LOGGING_MONITOR) return { kind: "logging", at };
  const script = name.replace(/^\.?\//, "");
  if (/\.m?[jt]s$/.test(script) && volume.file(script)) return { kind: "script", script, at };
  return unknown(`The monitor "${name}" is neither ${LOGGING_MONITOR}, a list, nor a script in this assembly`);
}

function rulesOf(entry: XmlElement): { allows: boolean; account: string }[] {
  const accounts = textOf(entry).split(/[\s,]+/);
  return accounts.filter(Boolean).map((account) => ({ allows: entry.name === "allow", account }));
}
