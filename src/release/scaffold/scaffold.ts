import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { MANIFEST } from "../../assembly/manifest.ts";
import { embedFolder } from "../../embed.ts";
import { CopalError, messageOf } from "../../problem.ts";
import { statOf } from "../../volume/stamp.ts";
import { DECLARATIONS_FILE, scriptDeclarations } from "./declarations.ts";

/** Fills a new or empty folder with an assembly, and gives the names of its files. `basename` must be a valid one. */
export function scaffold(folder: string, basename: string): string[] {
  refuseOccupied(folder);
  const fill = (text: string): string => text.replaceAll("{{name}}", basename).replaceAll("{{uri}}", `/${basename}`);
  const files = Object.entries(embedFolder("release/scaffold/assembly")).map(([name, text]) => [name, fill(text)]);
  const all: Record<string, string> = { ...Object.fromEntries(files), [DECLARATIONS_FILE]: scriptDeclarations() };
  if (!statOf(join(folder, ".gitignore"))) all[".gitignore"] = ".state/\n*.zip\n";
  for (const [name, text] of Object.entries(all)) write(join(folder, name), text);
  return Object.keys(all).sort();
}

/** Brings an assembly's declarations up to this release, and gives their path. */
export function refreshDeclarations(folder: string): string {
  if (!statOf(join(folder, MANIFEST)))
    throw new CopalError(`There is no ${MANIFEST} here. Leave out --types to make an assembly`, { file: folder });
  const path = join(folder, DECLARATIONS_FILE);
  write(path, scriptDeclarations());
  return path;
}

/** Dot files, such as those of a new repository, do not count. */
function refuseOccupied(folder: string): void {
  const stats = statOf(folder);
  if (!stats) return;
  if (!stats.isDirectory()) throw new CopalError("This is a file. Name a new or empty folder", { file: folder });
  const other = readdirSync(folder).find((name) => !name.startsWith("."));
  if (other)
    throw new CopalError(`The folder is not empty: it holds ${other}. Name a new or empty one`, { file: folder });
}

function write(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    throw new CopalError(`Cannot write the file: ${messageOf(error)}`, { file: path });
  }
}
