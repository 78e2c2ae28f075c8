import { CopalError } from "../problem.ts";

/** A read-only tree of files: a zip or a directory. Names use `/` and have none at either end. */
export interface Volume {
  /** Enough to open the same volume in another process. */
  readonly locator: VolumeLocator;
  file(name: string): VolumeFile | undefined;
  /** "" is the root. */
  isDirectory(name: string): boolean;
  /** The names of all files below a directory, at any depth, sorted. */
  list(directory?: string): string[];
  /** The names of a directory's own subdirectories, without the directory's name, sorted. */
  subdirectories(directory: string): string[];
  /** How a message names a file of this volume. */
  describe(name: string): string;
  close(): void;
}

export interface VolumeLocator {
  readonly kind: "zip" | "directory" | "built-in";
  readonly path: string;
  /** The folder that is the volume's root, ending in `/`, or "". */
  readonly prefix: string;
  /** Differs whenever an archive was replaced or rewritten; "" for other kinds. */
  readonly stamp: string;
}

/** Every way of reading checks the bytes, and throws `DamagedFileError` rather than give wrong ones. */
export interface VolumeFile {
  /** As `Volume.describe` gives it. */
  readonly label: string;
  readonly size: number;
  /** The same for all entries of one open archive. */
  readonly archive?: object;
  /** The size of the deflate stream that holds the file, if that is how the volume holds it. */
  readonly deflatedSize: number | undefined;
  crc32(): Promise<number>;
  /** The whole file, at once. For a file of unknown size, check `size` first. */
  bytes(): Uint8Array;
  /** Bytes `start` up to but not including `end`, in bounded memory. `signal` ends the inflating of what lies before. */
  chunks(start?: number, end?: number, signal?: AbortSignal): AsyncIterable<Uint8Array>;
  /** The raw deflate stream. Only for a file with a `deflatedSize`. */
  deflatedChunks(): AsyncIterable<Uint8Array>;
}

export class DamagedFileError extends CopalError {}

/** Whether a name stays inside its volume and has one spelling: no empty, `.` or `..` segment, backslash or NUL. */
export function isSafeName(name: string): boolean {
  return !/(^|\/)\.{0,2}(\/|$)|[\\\0]/.test(name);
}

/** The file on disk is no longer the one that was opened. A reload will bring the new one. */
export class ChangedFileError extends DamagedFileError {}

/** Joins chunks, of which there must be a known, modest number of bytes. */
export async function collect(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const parts = await Array.fromAsync(chunks);
  return parts.length === 1 ? (parts[0] as Uint8Array) : Buffer.concat(parts);
}
