import { basename, join } from "node:path";
import { CopalError, formatLocation } from "../../problem.ts";
import { resolvePath, Setting } from "./setting.ts";
import type { SourceFile } from "./source.ts";

/** In the order in which they apply. */
export const DESCRIPTORS = ["resin-web-pre", "web", "resin-web", "resin-web-post"].map((name) => `WEB-INF/${name}.xml`);

/** Resin's own files. What they give (static files, types, descriptors) is built in, and the rest is for a JVM. */
const STOCK_FILES = new Set(["app-default.xml", "admin-default.xml", "health.xml"]);
const DEEPEST_FILESET = 16;

/** The files that an import, or a `resin:properties`, names. Throws if one that it needs is missing. */
export function filesOf(directive: Setting): SourceFile[] {
  const { source, confinement } = directive.scope.reading;
  const fileset = directive.child("fileset");
  if (fileset) return pathsIn(fileset).flatMap((path) => source.file(path) ?? []);

  const named = directive.child("path", "href") ?? directive.fail(`<${directive.name}> needs a path or a fileset`);
  const isOptional = directive.child("optional")?.flag() ?? false;
  if (isOptional && named.optionalText() === undefined) return [];
  const written = named.textWithGroups();
  // Descriptors are always read, through the web-app's volume and with no more rights than it has.
  if (DESCRIPTORS.includes(written)) return [];
  const isRemote = /^(?!file:)[a-z]{2,}:/.test(written);
  const path = resolvePath(directive.scope.directory, written);
  const file = isRemote ? undefined : source.file(path);
  if (file) return [file];
  if (isOptional || STOCK_FILES.has(basename(path))) return [];
  if (isRemote) directive.fail(`Cannot import "${written}": only files can be imported, so save it as one`);
  const place = confinement ? "is not in the archive, and nothing outside it can be imported" : "does not exist";
  throw new MissingImportError(
    `Cannot import "${confinement ? written : path}"${importedFrom(directive)}: it ${place}. ` +
      `Correct the path, or add optional="true"`,
    directive.at,
  );
}

export class MissingImportError extends CopalError {}

export function importedFrom({ scope }: Setting): string {
  const chain = scope.imports.slice(1).map(({ at }) => formatLocation(at));
  return chain.length > 0 ? ` (reached through ${chain.join(", ")})` : "";
}

function pathsIn(fileset: Setting): string[] {
  const { directory, reading } = fileset.scope;
  const patternsOf = (name: string): string[] =>
    fileset.node.children
      .filter((node) => node.name === name)
      .map((node) => new Setting(node, fileset.scope))
      .map((setting) => (setting.child("name") ?? setting).text());
  let base = fileset.child("dir")?.path(directory) ?? directory;
  let includes = patternsOf("include");
  if (fileset.node.text) {
    const segments = fileset.path(base).split("/");
    const firstWild = segments.findIndex((segment) => /[*?]/.test(segment));
    includes = [segments.splice(firstWild).join("/")];
    base = segments.join("/") || "/";
  }
  if (includes.length === 0) includes = ["**"];
  const depth = includes.reduce(
    (deepest, glob) => Math.max(deepest, glob.includes("**") ? DEEPEST_FILESET : glob.split("/").length),
    1,
  );
  const excludes = patternsOf("exclude");
  const [wanted, unwanted] = [matcherOf(includes), matcherOf(excludes)];
  return reading.source
    .list(base, depth)
    .filter((name) => {
      reading.confinement?.spend(includes.length + excludes.length);
      return wanted(name) && !unwanted(name);
    })
    .sort()
    .map((name) => join(base, name));
}

/** Only `*`, `**` and `?` are special. */
function matcherOf(patterns: readonly string[]): (name: string) => boolean {
  const globs = patterns.map((pattern) => new Bun.Glob(pattern.replace(/[[\]{}!\\]/g, "\\$&")));
  return (name) => globs.some((glob) => glob.match(name));
}
