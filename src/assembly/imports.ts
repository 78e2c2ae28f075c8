import { CopalError, type Location, type Problems } from "../problem.ts";
import { childElement, childElements, settingOf, textOf, type XmlElement } from "../xml/element.ts";
import { checkedBasename } from "./identity.ts";
import { ANY_VERSION, formatRange, parseRange, parseSequence, type VersionRange } from "./versions.ts";

/** A request for some build of an assembly. */
export interface Import {
  readonly basename: string;
  /** Tried in order: the first that an installed build has decides. */
  readonly interfaces: readonly VersionRange[];
  readonly builds: VersionRange;
  readonly at: Location;
}

/** Each is resolved for each application on every reload, and searched for each file. */
const MOST_IMPORTS = 256;

/** The imports of an assembly.xml. One that cannot be read is reported and left out. */
export function assemblyImports(manifest: XmlElement, problems: Problems): Import[] {
  const readers = childElements(manifest, "imports").flatMap((list) => [
    ...(textOf(list).match(/[^\s;][^\n;]*/g) ?? []).map((line) => () => parseImport(line, placeOf(list))),
    ...childElements(list, "import").map((element) => () => readImport(element)),
  ]);
  const strays = childElements(manifest, "import").map((element) => () => readImport(element));
  return readEach([...readers, ...strays], manifest, problems);
}

/** The `imports` property of an application.xml. */
export function applicationImports(application: XmlElement, problems: Problems): Import[] {
  const property = childElements(application, "properties")
    .flatMap((properties) => childElements(properties, "property"))
    .findLast((element) => element.attributes.get("name")?.trim() === "imports");
  const value = property && (childElement(property, "value") ?? childElement(property, "defaultValue"));
  const items = value ? childElements(value, "enumeration").flatMap((list) => childElements(list)) : [];
  return readEach(
    items.map((item) => () => readImport(item)),
    application,
    problems,
  );
}

function readEach(readers: readonly (() => Import)[], at: Location, problems: Problems): Import[] {
  if (readers.length > MOST_IMPORTS) {
    throw new CopalError(`There are ${readers.length} imports, and at most ${MOST_IMPORTS} are allowed`, placeOf(at));
  }
  return readers.flatMap((read) => {
    try {
      return [read()];
    } catch (error) {
      problems.caught(error, at);
      return [];
    }
  });
}

/** Reads an element in any of an import's spellings. */
export function readImport(element: XmlElement): Import {
  const at = placeOf(element);
  const basename = settingOf(element, "basename") ?? settingOf(element, "name");
  if (basename === undefined) return parseImport(textOf(element), at);
  const interfaces = [...rangesOf(element, "interface"), ...rangesOf(element, "interfaces")];
  const builds = [...rangesOf(element, "build"), ...rangesOf(element, "builds")].flat();
  return {
    basename: checkedBasename(basename, at),
    interfaces: interfaces.length > 0 ? interfaces : [ANY_VERSION],
    builds: builds.length > 0 ? builds : ANY_VERSION,
    at,
  };
}

/** Reads `basename,interface,builds`, of which the last two may be left out. */
export function parseImport(text: string, at: Location): Import {
  const [basename = "", level = "", ...builds] = text.split(",").map((part) => part.trim());
  if (basename === "") throw new CopalError("The import names no assembly: add a <basename>", at);
  return {
    basename: checkedBasename(basename, at),
    interfaces: [parseRange(level, at)],
    builds: parseRange(builds.join(","), at),
    at,
  };
}

function rangesOf(parent: XmlElement, name: string): VersionRange[] {
  const attribute = parent.attributes.get(name);
  const ranges = childElements(parent, name).flatMap((element) => {
    const versions = childElements(element, "version").map((version) => textOf(version).trim());
    if (versions.length > 0) return [parseSequence(versions.filter(Boolean), placeOf(element))];
    const listed = rangesOf(element, name.replace(/s$/, ""));
    return listed.length > 0 ? listed : [parseRange(textOf(element), placeOf(element))];
  });
  return attribute === undefined ? ranges : [parseRange(attribute, placeOf(parent)), ...ranges];
}

/** An element is a location too, but keeping it would keep its whole document. */
export function placeOf({ file, line }: Location): Location {
  return { file, line };
}

export function describeImport({ basename, interfaces, builds }: Import): string {
  return `${basename} (interface ${interfaces.map(formatRange).join(" or ")}, build ${formatRange(builds)})`;
}
