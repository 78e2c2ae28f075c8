import { LRUCache } from "lru-cache";
import { DiskFile } from "../../volume/directory.ts";
import type { VolumeFile } from "../../volume/volume.ts";
import type { ByteRange } from "./range.ts";
import { type Representation, type Representations, representationsOf } from "./representation.ts";

/** Bun sends a stream without Content-Length, so all that can reasonably be held whole, is. */
const LARGEST_WHOLE = 8 * 1024 * 1024;
/** Each response copies an array but shares a Blob, which costs a little more to send. */
const LARGEST_COPIED = 128 * 1024;
const ENTRY_OVERHEAD = 256;
const MOST_DISK_FILES = 20_000;

export type Body = Uint8Array | Blob;

/** The bytes of the files that one snapshot has served, bounded in size. */
export class Contents {
  readonly #bodies: LRUCache<Representation, Body>;
  readonly #loading = new Map<Representation, Promise<Body>>();
  readonly #entries = new WeakMap<VolumeFile, Promise<Representations>>();
  /** A folder gives a new object for each look at a file, so those are known by name and stamp. */
  readonly #diskFiles = new LRUCache<string, Promise<Representations>>({
    maxSize: MOST_DISK_FILES,
    sizeCalculation: () => 1,
  });

  constructor(size: number) {
    const sizeCalculation = (_: Body, { size: bytes }: Representation): number => bytes + ENTRY_OVERHEAD;
    this.#bodies = new LRUCache({ maxSize: Math.max(Math.floor(size), 1), sizeCalculation });
  }

  get size(): number {
    return this.#bodies.calculatedSize;
  }

  representations(file: VolumeFile): Promise<Representations> {
    const key = file instanceof DiskFile ? `${file.label}\0${file.stamp}` : undefined;
    const known = key === undefined ? this.#entries.get(file) : this.#diskFiles.get(key);
    if (known) return known;
    const made = representationsOf(file);
    if (key === undefined) this.#entries.set(file, made);
    else this.#diskFiles.set(key, made);
    made.catch(() => key !== undefined && this.#diskFiles.delete(key));
    return made;
  }

  cached(representation: Representation): Body | undefined {
    return this.#bodies.get(representation);
  }

  /** Rejects before anything is sent if the file is damaged. `onError` hears of a stream that fails later. */
  async body(
    representation: Representation,
    range: ByteRange | undefined,
    onError: (error: unknown) => void,
    clientLeft?: AbortSignal,
  ): Promise<Body | ReadableStream<Uint8Array>> {
    if (representation.size <= LARGEST_WHOLE) {
      const whole = this.cached(representation) ?? (await this.#load(representation));
      if (!range) return whole;
      return whole instanceof Blob ? whole.slice(range.start, range.end) : whole.subarray(range.start, range.end);
    }
    const chunks = representation.chunks(range?.start, range?.end, clientLeft);
    return range && range.end - range.start <= LARGEST_WHOLE ? await join(chunks) : await streamOf(chunks, onError);
  }

  #load(representation: Representation): Promise<Body> {
    const load = async (): Promise<Body> => {
      try {
        const body = await join(representation.chunks());
        this.#bodies.set(representation, body);
        return body;
      } finally {
        this.#loading.delete(representation);
      }
    };
    const loading = this.#loading.get(representation) ?? load();
    this.#loading.set(representation, loading);
    return loading;
  }
}

async function join(chunks: AsyncIterable<Uint8Array>): Promise<Body> {
  const parts = await Array.fromAsync(chunks);
  const size = parts.reduce((sum, { length }) => sum + length, 0);
  return size > LARGEST_COPIED ? new Blob(parts) : Bun.concatArrayBuffers(parts, size, true);
}

/** Reading the first chunk takes hold of the archive, so that a download ends with the bytes it began with. */
async function streamOf(
  chunks: AsyncIterable<Uint8Array>,
  onError: (error: unknown) => void,
): Promise<ReadableStream<Uint8Array>> {
  const iterator = chunks[Symbol.asyncIterator]();
  let first: IteratorResult<Uint8Array> | undefined = await iterator.next();
  return new ReadableStream(
    {
      async pull(controller) {
        try {
          const next = first ?? (await iterator.next());
          first = undefined;
          if (next.done) controller.close();
          else controller.enqueue(next.value);
        } catch (error) {
          onError(error);
          // This resets the connection, so the client cannot take the part for the whole.
          controller.error();
        }
      },
      cancel: async () => void (await iterator.return?.()),
    },
    { highWaterMark: 0 },
  );
}
