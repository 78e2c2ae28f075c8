import { type AssemblyIdentity, identityOf } from "../../assembly/identity.ts";
import { CopalError, type Location } from "../../problem.ts";
import { childElements, settingOf, textOf, type XmlElement } from "../../xml/element.ts";
import type { ApplicationSpec } from "../exchange.ts";
import type { PropertyDefinitions } from "./property.ts";

interface Requirement {
  readonly basename: string;
  /** Any one of them will do. None means any. */
  readonly interfaces: readonly string[];
  /** Such as `59`, `59+` or `1-2`, or "" for any. */
  readonly builds: string;
  readonly at: Location;
}

/** Refuses an application or type that `requires` an assembly interface that the search path lacks. */
export function checkRequirements(
  subject: string,
  root: XmlElement,
  properties: PropertyDefinitions,
  spec: ApplicationSpec,
): void {
  for (const requirement of [
    ...childElements(root, "requires").flatMap(requirementsIn),
    ...propertyRequirements(properties),
  ]) {
    const { basename, interfaces, builds, at } = requirement;
    if (basename === "" || !interfaces.every((each) => /^\d+$/.test(each)) || !/^(\*?|\d+(\+|-\d+)?)$/.test(builds)) {
      throw new CopalError("Cannot read what is required. Write <requires>basename,interface</requires>", at);
    }
    const named = [spec.assembly, ...spec.imports].filter((assembly) => assembly.basename === basename);
    if (named.some((assembly) => satisfies(assembly, requirement))) continue;
    const wanted = [
      basename,
      interfaces.length > 0 && `interface ${interfaces.join(" or ")}`,
      builds && `build ${builds}`,
    ];
    const found = named.map((assembly) => `${identityOf(assembly)} (interface ${assembly.interface})`).join(", ");
    const advice = found ? `has ${found}. Change the import` : "does not import it. Add it to the imports";
    throw new CopalError(`${subject} requires ${wanted.filter(Boolean).join(" ")}, but the application ${advice}`, at);
  }
}

function satisfies(assembly: AssemblyIdentity, { interfaces, builds }: Requirement): boolean {
  const [lowest = 0, highest = builds.endsWith("+") || lowest === 0 ? Infinity : lowest] =
    builds.match(/\d+/g)?.map(Number) ?? [];
  const hasInterface = interfaces.length === 0 || interfaces.map(Number).includes(assembly.interface);
  return hasInterface && assembly.build >= lowest && assembly.build <= highest;
}

function requirementsIn(element: XmlElement): Requirement[] {
  const basename = settingOf(element, "basename") ?? settingOf(element, "name");
  if (basename === undefined) {
    const children = childElements(element);
    return children.length > 0 ? children.flatMap(requirementsIn) : parse(textOf(element), element);
  }
  const listed = [element, ...childElements(element, "interfaces")].flatMap((each) => childElements(each, "interface"));
  const written = listed.map((each) => settingOf(each, "version") ?? textOf(each).trim());
  const interfaces = [...written, element.attributes.get("interface") ?? ""].filter(Boolean);
  return [{ basename, interfaces, builds: settingOf(element, "build") ?? "", at: element }];
}

/** The property is written as `imports` is: text, or an enumeration of `Version` items. */
function propertyRequirements(properties: PropertyDefinitions): Requirement[] {
  const { value, at } = properties.get("requires") ?? {};
  if (!value || !at) return [];
  if (value.kind === "text") return parse(value.text.raw, at);
  return (value.kind === "record" ? [value] : value.items).flatMap(({ members }) => {
    const parts = members.has("value") ? ["value"] : ["basename", "interface", "build"];
    return parse(parts.map((name) => members.get(name)?.text.raw.trim() ?? "").join(), at);
  });
}

/** One `basename,interface,builds` a line. */
function parse(text: string, at: Location): Requirement[] {
  return (text.match(/[^\s;][^\n;]*/g) ?? []).map((line) => {
    const [basename = "", level = "", builds = ""] = line.split(",").map((part) => part.trim());
    return { basename, interfaces: level === "" ? [] : [level], builds, at };
  });
}
