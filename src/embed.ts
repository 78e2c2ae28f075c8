import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * The text files of a folder below `src`, by name. Import it `with { type: "macro" }`: it then runs at build time,
 * and the executable carries the result.
 */
export function embedFolder(folder: string): Record<string, string> {
  const cwd = join(import.meta.dir, folder);
  const names = [...new Bun.Glob("**").scanSync({ cwd })].sort();
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(cwd, name), "utf8")]));
}
