import { readFileSync } from "node:fs";
import { join } from "node:path";

type Files = Record<string, string>;

/** The build defines this as what `foldersToEmbed` gives. */
declare const COPAL_EMBEDDED: Record<string, Files>;

/**
 * The text files of a folder below `src`, by name. The executable carries them, provided that `folder` is a literal.
 * This is no macro, since Bun runs none in a package that is installed under node_modules.
 */
export function embedFolder(folder: string): Files {
  const files = Bun.isStandaloneExecutable ? COPAL_EMBEDDED[folder] : readFolder(folder, "**");
  if (!files) throw new Error(`The build did not embed the folder ${folder}`);
  return files;
}

/** Each folder that the source passes to `embedFolder`, with its files. */
export function foldersToEmbed(): Record<string, Files> {
  const source = Object.values(readFolder(".", "**/*.ts")).join("\n");
  const calls = [...source.matchAll(/\bembedFolder\(\s*"([^"]+)"/g)];
  return Object.fromEntries(calls.map(([, folder = ""]) => [folder, embedFolder(folder)]));
}

function readFolder(folder: string, pattern: string): Files {
  const cwd = join(import.meta.dir, folder);
  const names = [...new Bun.Glob(pattern).scanSync({ cwd })].sort();
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(cwd, name), "utf8")]));
}
