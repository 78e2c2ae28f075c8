import { readdirSync, realpathSync, type Stats } from "node:fs";
import { dirname, join, sep } from "node:path";
import { FileHandle } from "./file-handle.ts";
import { stampOfStats, statOf } from "./stamp.ts";
import { ChangedFileError, isSafeName, type Volume, type VolumeFile, type VolumeLocator } from "./volume.ts";

/** A folder, as it is at the moment of each call. Links are followed only while they stay inside it. */
export class DirectoryVolume implements Volume {
  readonly locator: VolumeLocator;

  /** `hidden` holds real paths of files and folders that this volume must act as if it lacked. */
  constructor(
    private readonly path: string,
    private readonly hidden: ReadonlySet<string> = new Set(),
  ) {
    this.locator = { kind: "directory", path, prefix: "", stamp: "" };
  }

  file(name: string): VolumeFile | undefined {
    const found = name === "" ? undefined : this.#find(name);
    return found?.stats.isFile() ? new DiskFile(this.describe(name), found.path, found.stats) : undefined;
  }

  isDirectory(name: string): boolean {
    return this.#find(name)?.stats.isDirectory() ?? false;
  }

  list(directory = ""): string[] {
    const names: string[] = [];
    const visit = (name: string, ancestors: readonly string[]): void => {
      const found = this.#find(name);
      if (found?.stats.isFile()) names.push(name);
      if (!found?.stats.isDirectory() || ancestors.includes(found.path)) return;
      for (const child of readdirSync(found.path)) visit(name ? `${name}/${child}` : child, [...ancestors, found.path]);
    };
    if (this.isDirectory(directory)) visit(directory, []);
    return names.sort();
  }

  subdirectories(directory: string): string[] {
    if (!this.isDirectory(directory)) return [];
    const isDirectory = (child: string): boolean => this.isDirectory(directory ? `${directory}/${child}` : child);
    return readdirSync(join(this.path, directory)).filter(isDirectory).sort();
  }

  describe(name: string): string {
    return join(this.path, name);
  }

  close(): void {}

  #find(name: string): { path: string; stats: Stats } | undefined {
    const stats = name === "" || isSafeName(name) ? statOf(join(this.path, name)) : undefined;
    const path = stats && realPathOf(join(this.path, name));
    const root = path && realPathOf(this.path);
    if (!stats || !path || !root || !isWithin(path, root)) return undefined;
    return this.#isHidden(path) ? undefined : { path, stats };
  }

  #isHidden(path: string): boolean {
    return this.hidden.has(path) || (dirname(path) !== path && this.#isHidden(dirname(path)));
  }
}

export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

export function isWithin(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep);
}

/** One state of a file. Once that is gone from the disk, reading fails. */
export class DiskFile implements VolumeFile {
  readonly size: number;
  readonly deflatedSize = undefined;
  readonly stamp: string;

  constructor(
    readonly label: string,
    private readonly path: string,
    stats: Stats,
  ) {
    this.size = stats.size;
    this.stamp = stampOfStats(stats);
  }

  async crc32(): Promise<number> {
    let crc32 = 0;
    for await (const chunk of this.chunks()) crc32 = Bun.hash.crc32(chunk, crc32);
    return crc32;
  }

  bytes(): Uint8Array {
    const handle = this.#open();
    try {
      const bytes = handle.read(0, this.size);
      handle.assertUnchanged();
      return bytes;
    } finally {
      handle.close();
    }
  }

  async *chunks(start = 0, end = this.size): AsyncGenerator<Uint8Array> {
    const handle = this.#open();
    try {
      yield* handle.chunks(start, end);
    } finally {
      handle.close();
    }
  }

  deflatedChunks(): never {
    throw new Error(`${this.label} is not deflated`);
  }

  #open(): FileHandle {
    const handle = statOf(this.path) && new FileHandle(this.path, Infinity);
    if (handle?.stamp === this.stamp) return handle;
    handle?.close();
    throw new ChangedFileError("The file changed while in use", { file: this.label });
  }
}

/** A single file that an operator wrote, wherever links lead. */
export function diskFile(path: string): VolumeFile | undefined {
  const stats = statOf(path);
  return stats?.isFile() ? new DiskFile(path, path, stats) : undefined;
}
