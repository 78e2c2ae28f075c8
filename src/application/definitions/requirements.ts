import { identityOf } from "../../assembly/identity.ts";
import { describeImport, type Import, parseImport, readImport } from "../../assembly/imports.ts";
import { includes } from "../../assembly/versions.ts";
import { CopalError } from "../../problem.ts";
import { childElement, childElements, settingOf, textOf, type XmlElement } from "../../xml/element.ts";
import type { ApplicationSpec } from "../exchange.ts";

/** Refuses an application or type that `requires` an assembly interface that the search path lacks. */
export function checkRequirements(subject: string, root: XmlElement, spec: ApplicationSpec): void {
  const values = childElements(root, "properties")
    .flatMap((list) => childElements(list, "property"))
    .filter((property) => property.attributes.get("name") === "requires")
    .flatMap((property) => childElement(property, "value") ?? childElement(property, "defaultValue") ?? []);
  for (const wanted of [...childElements(root, "requires"), ...values].flatMap(requirementsIn)) {
    const named = [spec.assembly, ...spec.imports].filter(({ basename }) => basename === wanted.basename);
    const fitting = named.filter(({ build }) => includes(wanted.builds, build));
    if (fitting.some((assembly) => wanted.interfaces.some((range) => includes(range, assembly.interface)))) continue;
    const found = named.map((assembly) => `${identityOf(assembly)} (interface ${assembly.interface})`).join(", ");
    const advice = found ? `has ${found}. Change the import` : "does not import it. Add it to the imports";
    throw new CopalError(`${subject} requires ${describeImport(wanted)}, but the application ${advice}`, wanted.at);
  }
}

/** A requirement is written as an import is, alone or in a list. */
function requirementsIn(element: XmlElement): Import[] {
  if ((settingOf(element, "basename") ?? settingOf(element, "name")) !== undefined) return [readImport(element)];
  const children = childElements(element);
  if (children.length > 0) return children.flatMap(requirementsIn);
  const lines = textOf(element).match(/[^\s;][^\n;]*/g) ?? [];
  return lines.map((line) => parseImport(line, { file: element.file, line: element.line }));
}
