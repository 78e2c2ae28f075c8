import { readdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";

export const MISSING = "missing";

/** Differs when a file is replaced or rewritten, even with the same size and date. */
export function stampOfStats({ dev, ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${dev}:${ino}:${size}:${mtimeMs}:${ctimeMs}`;
}

/** Follows links, so swapping a link's target changes the stamp. A directory's changes with its listing. */
export function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? stampOfStats(stats) : MISSING;
}

/** Differs when anything below a directory does. */
export function stampOfTree(path: string): string {
  const hash = new Bun.CryptoHasher("md5");
  const visit = (directory: string): void => {
    for (const entry of entriesOf(directory)) {
      if (entry.name.startsWith(".")) continue;
      const child = join(directory, entry.name);
      hash.update(`${child}\0${entry.isDirectory ? "" : stampOf(child)}\0`);
      if (entry.isDirectory) visit(child);
    }
  };
  visit(path);
  return hash.digest("hex");
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function entriesOf(directory: string): { name: string; isDirectory: boolean }[] {
  try {
    return readdirSync(directory, { withFileTypes: true })
      .map((entry) => ({ name: entry.name, isDirectory: entry.isDirectory() }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}
