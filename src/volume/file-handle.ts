import { closeSync, constants, fstatSync, openSync, read, readSync, type Stats } from "node:fs";
import { CopalError } from "../problem.ts";
import { stampOfStats } from "./stamp.ts";
import { ChangedFileError, DamagedFileError } from "./volume.ts";

const CHUNK_SIZE = 128 * 1024;

/** The handles that have a descriptor, least recently used first. */
const opened = new Set<FileHandle>();

/**
 * Positional reads of one file, through a descriptor, so that replacing the file at its path changes nothing.
 * When more are open than `maxOpen`, idle ones give their descriptor up, and later reopen the same file or fail.
 */
export class FileHandle {
  readonly stats: Stats;
  #descriptor: number | undefined;
  #readers = 0;
  #isClosed = false;

  constructor(
    readonly path: string,
    private readonly maxOpen: number,
    /** Another way to the file, for one that is no longer at its path. */
    private readonly source = path,
  ) {
    this.stats = fstatSync(this.#open());
    if (this.stats.isFile()) return;
    this.close();
    throw new CopalError("Not a regular file", { file: path });
  }

  get stamp(): string {
    return stampOfStats(this.stats);
  }

  read(position: number, length: number): Uint8Array {
    const descriptor = this.#hold();
    try {
      const buffer = Buffer.allocUnsafeSlow(length);
      for (let done = 0; done < length; ) {
        done += this.#progress(readSync(descriptor, buffer, done, length - done, position + done));
      }
      return buffer;
    } finally {
      this.#release();
    }
  }

  /** Keeps the descriptor open until the last chunk, even past `close`. */
  async *chunks(start: number, end: number): AsyncGenerator<Uint8Array> {
    const descriptor = this.#hold();
    try {
      for (let position = start; position < end; ) {
        const buffer = Buffer.allocUnsafeSlow(Math.min(CHUNK_SIZE, end - position));
        const bytesRead = await readInto(buffer, descriptor, position);
        position += this.#progress(bytesRead);
        this.assertUnchanged();
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      this.#release();
    }
  }

  /** A copy over the file, in place, shows through our descriptor. Renaming and deleting do not count. */
  assertUnchanged(): void {
    if (this.#descriptor !== undefined && !this.#isSameFile(this.#descriptor)) throw this.#changed();
  }

  close(): void {
    this.#isClosed = true;
    this.#closeIfIdle();
  }

  #progress(bytesRead: number): number {
    if (bytesRead > 0) return bytesRead;
    this.assertUnchanged();
    throw new DamagedFileError("The file ends too early: is it cut short?", { file: this.path });
  }

  #hold(): number {
    const descriptor = this.#descriptor ?? this.#reopen();
    opened.delete(this);
    opened.add(this);
    this.#readers++;
    return descriptor;
  }

  #release(): void {
    this.#readers--;
    if (this.#isClosed) this.#closeIfIdle();
  }

  #open(): number {
    for (const handle of opened) {
      if (opened.size < this.maxOpen) break;
      handle.#closeIfIdle();
    }
    // Without O_NONBLOCK, a named pipe in a file's place would hang the server.
    this.#descriptor = openSync(this.source, constants.O_RDONLY | constants.O_NONBLOCK);
    opened.add(this);
    return this.#descriptor;
  }

  #reopen(): number {
    try {
      const descriptor = this.#open();
      if (this.#isSameFile(descriptor)) return descriptor;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
    this.#closeIfIdle();
    throw this.#changed();
  }

  #closeIfIdle(): void {
    if (this.#readers > 0 || this.#descriptor === undefined) return;
    closeSync(this.#descriptor);
    this.#descriptor = undefined;
    opened.delete(this);
  }

  #isSameFile(descriptor: number): boolean {
    const { ino, size, mtimeMs } = fstatSync(descriptor);
    return ino === this.stats.ino && size === this.stats.size && mtimeMs === this.stats.mtimeMs;
  }

  #changed(): ChangedFileError {
    return new ChangedFileError("The file changed while in use: replace it by renaming a whole copy over it", {
      file: this.path,
    });
  }
}

function readInto(buffer: Uint8Array, descriptor: number, position: number): Promise<number> {
  return new Promise((resolve, reject) =>
    read(descriptor, buffer, 0, buffer.length, position, (error, count) => (error ? reject(error) : resolve(count))),
  );
}
