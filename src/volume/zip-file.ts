import type { FileEntry } from "@zip.js/zip.js";
import { messageOf } from "../problem.ts";
import type { FileHandle } from "./file-handle.ts";
import { inflate64Chunks, inflateChunks, inflateWhole } from "./inflate.ts";
import { collect, DamagedFileError, type VolumeFile } from "./volume.ts";

export const STORED = 0;
export const DEFLATED = 8;
export const DEFLATED_64 = 9;

const LOCAL_HEADER_SIZE = 30;
const LOCAL_HEADER_SIGNATURE = 0x04034b50;

/** Up to here, reading at once is quicker than a trip through the thread pool. */
const SMALL_FILE = 256 * 1024;

/** An entry of a zip. It keeps a few numbers and not zip.js's entry, which weighs kilobytes. */
export class ZipFile implements VolumeFile {
  readonly size: number;
  readonly #method: number;
  readonly #storedSize: number;
  readonly #crc32: number;
  readonly #headerOffset: number;
  readonly #deflate64: { entry: FileEntry; inflated?: Uint8Array } | undefined;
  #verified: Promise<void> | undefined;

  constructor(
    private readonly handle: FileHandle,
    private readonly name: string,
    entry: FileEntry,
  ) {
    this.size = entry.uncompressedSize;
    this.#method = entry.compressionMethod;
    this.#storedSize = entry.compressedSize;
    this.#crc32 = entry.crc32 ?? 0;
    this.#headerOffset = entry.offset;
    this.#deflate64 = this.#method === DEFLATED_64 ? { entry } : undefined;
  }

  get label(): string {
    return `${this.handle.path}!/${this.name}`;
  }

  get archive(): object {
    return this.handle;
  }

  get deflatedSize(): number | undefined {
    // Padding can make a stream far larger than its content, and some tools write no stream for an empty file.
    return this.#method === DEFLATED && this.#storedSize < this.size ? this.#storedSize : undefined;
  }

  get needsPreloading(): boolean {
    return this.#deflate64 !== undefined;
  }

  /** The deflate64 decoder is asynchronous, so `bytes` can give only what was inflated ahead. */
  async preload(): Promise<void> {
    if (this.#deflate64) this.#deflate64.inflated = await collect(this.#checkedChunks());
  }

  async crc32(): Promise<number> {
    return this.#crc32;
  }

  bytes(): Uint8Array {
    if (this.#deflate64?.inflated) return this.#deflate64.inflated;
    if (this.#deflate64) throw this.#damaged("it cannot be read as deflate64 here. Zip it with plain deflate");
    if (this.#storedSize > this.size * 2 + SMALL_FILE) throw this.#damaged("it is stored far larger than its content");
    const stored = this.handle.read(this.#dataOffset(), this.#storedSize);
    const bytes = this.#isPlain ? stored : this.#inflate(stored);
    this.#check(bytes.length, Bun.hash.crc32(bytes));
    return bytes;
  }

  /** Checks the whole entry before the first chunk, so that a server can still answer with an error. */
  async *chunks(start = 0, end = this.size, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    if (this.size <= SMALL_FILE && !this.#deflate64) {
      yield this.bytes().subarray(start, end);
      return;
    }
    await this.#verify();
    if (start === 0 && end === this.size) {
      yield* this.#checkedChunks();
    } else if (this.#isPlain) {
      const offset = this.#dataOffset();
      yield* this.handle.chunks(offset + start, offset + end);
    } else {
      let position = 0;
      for await (const chunk of this.#checkedChunks()) {
        if (position < start) signal?.throwIfAborted();
        if (position + chunk.length > start) yield chunk.subarray(Math.max(start - position, 0), end - position);
        position += chunk.length;
        if (position >= end) return;
      }
    }
  }

  async *deflatedChunks(): AsyncGenerator<Uint8Array> {
    if (this.size <= SMALL_FILE) {
      const stored = this.handle.read(this.#dataOffset(), this.#storedSize);
      const bytes = this.#inflate(stored);
      this.#check(bytes.length, Bun.hash.crc32(bytes));
      yield stored;
      return;
    }
    await this.#verify();
    yield* this.#storedChunks();
  }

  get #isPlain(): boolean {
    return this.#method === STORED || this.#storedSize === 0;
  }

  #verify(): Promise<void> {
    this.#verified ??= (async () => {
      try {
        for await (const _ of this.#checkedChunks());
      } catch (error) {
        // Damage is for good; a shortage of descriptors is not.
        if (!(error instanceof DamagedFileError)) this.#verified = undefined;
        throw error;
      }
    })();
    return this.#verified;
  }

  /** The last chunk is held back until the sums agree. */
  async *#checkedChunks(): AsyncGenerator<Uint8Array> {
    let size = 0;
    let crc32 = 0;
    try {
      for await (const chunk of this.#contentChunks()) {
        size += chunk.length;
        crc32 = Bun.hash.crc32(chunk, crc32);
        if (size >= this.size) this.#check(size, crc32);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof DamagedFileError || "syscall" in Object(error) ? error : this.#damaged(messageOf(error));
    }
    this.#check(size, crc32);
  }

  #contentChunks(): AsyncIterable<Uint8Array> {
    if (this.#isPlain) return this.#storedChunks();
    return this.#deflate64 ? inflate64Chunks(this.#deflate64.entry) : inflateChunks(this.#storedChunks());
  }

  #storedChunks(): AsyncIterable<Uint8Array> {
    const offset = this.#dataOffset();
    return this.handle.chunks(offset, offset + this.#storedSize);
  }

  #inflate(stored: Uint8Array): Uint8Array {
    try {
      return inflateWhole(stored, this.size);
    } catch (error) {
      throw this.#damaged(messageOf(error));
    }
  }

  #dataOffset(): number {
    const isInside = this.#headerOffset >= 0 && this.#headerOffset < this.handle.stats.size;
    if (!isInside) throw this.#damaged("its header lies outside the archive");
    const header = Buffer.from(this.handle.read(this.#headerOffset, LOCAL_HEADER_SIZE));
    if (header.readUInt32LE(0) !== LOCAL_HEADER_SIGNATURE) throw this.#damaged("its header is missing");
    return this.#headerOffset + LOCAL_HEADER_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28);
  }

  #check(size: number, crc32: number): void {
    if (size !== this.size) throw this.#damaged(`it does not have the ${this.size} bytes that the index states`);
    if (crc32 !== this.#crc32) throw this.#damaged("its CRC is wrong");
  }

  #damaged(cause: string): DamagedFileError {
    this.handle.assertUnchanged();
    return new DamagedFileError(`The entry is damaged: ${cause}`, { file: this.label });
  }
}
