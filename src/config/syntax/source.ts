import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { CopalError } from "../../problem.ts";
import { statOf } from "../../volume/stamp.ts";
import type { Volume, VolumeFile } from "../../volume/volume.ts";

export type SourceFile = Pick<VolumeFile, "label" | "size" | "bytes">;

/** Where imports come from. Paths are absolute. */
export interface Source {
  file(path: string): SourceFile | undefined;
  /** The files below a directory, relative to it, down to a depth. */
  list(directory: string, depth: number): string[];
  /** The path of the file that has this label. */
  pathOf(label: string): string;
}

/** The file system, with a record of all that was asked of it. */
export class Disk implements Source {
  readonly files = new Set<string>();
  readonly watched = new Set<string>();

  file(path: string): SourceFile | undefined {
    this.watched.add(path);
    // A file that we may not see is a fault even for an optional import, so that error is let through.
    const stats = liesInFile(path) ? undefined : statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (stats.isDirectory()) throw new CopalError(`${path} is a directory: name a file`);
    this.files.add(path);
    return { label: path, size: stats.size, bytes: () => readFileSync(path) };
  }

  kindOf(path: string): "file" | "directory" | undefined {
    this.watched.add(path);
    const stats = statOf(path);
    return stats && (stats.isDirectory() ? "directory" : "file");
  }

  /** Sorted, without hidden names. A directory that is not there has none. */
  entries(directory: string): { readonly name: string; readonly isDirectory: boolean }[] {
    if (this.kindOf(directory) !== "directory") return [];
    return readdirSync(directory)
      .filter((name) => !name.startsWith("."))
      .sort()
      .flatMap((name) => {
        const stats = statOf(join(directory, name));
        return stats ? [{ name, isDirectory: stats.isDirectory() }] : [];
      });
  }

  list(directory: string, depth: number): string[] {
    return this.entries(directory).flatMap(({ name, isDirectory }) => {
      if (!isDirectory) return [name];
      return depth > 1 ? this.list(join(directory, name), depth - 1).map((below) => `${name}/${below}`) : [];
    });
  }

  pathOf(label: string): string {
    return label;
  }
}

function liesInFile(path: string): boolean {
  const parent = dirname(path);
  return parent !== path && (statOf(parent)?.isFile() ?? liesInFile(parent));
}

/** An archive as a file system whose root is `/`, so that no path leads out of it. */
export function sourceIn(volume: Volume, mostBytes: number): Source {
  const paths = new Map<string, string>();
  let bytesLeft = mostBytes;
  return {
    file(path) {
      const file = volume.file(path.slice(1));
      if (!file) return undefined;
      bytesLeft -= file.size;
      if (bytesLeft < 0) throw new CopalError(`An archive's descriptors may hold ${mostBytes} bytes in all`);
      paths.set(file.label, path);
      return file;
    },
    list: (directory) => volume.list(directory.slice(1)).map((name) => `/${name}`.slice(join(directory, "/").length)),
    pathOf: (label) => paths.get(label) ?? "/",
  };
}
