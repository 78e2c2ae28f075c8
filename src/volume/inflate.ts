import type { FileEntry } from "@zip.js/zip.js";
import { node } from "../node-modules.ts";

const CHUNK_SIZE = 64 * 1024;
/** Deflate shrinks by about 1,000 to 1 at best, so up to here the result needs no bound of its own. */
const HARMLESS_SIZE = 4096;

/** Inflates at once what should come to `size` bytes. It throws, or gives a wrong length, if it does not. */
export function inflateWhole(deflated: Uint8Array, size: number): Uint8Array {
  if (deflated.length <= HARMLESS_SIZE) return Bun.inflateSync(deflated as Uint8Array<ArrayBuffer>).slice(0, size + 1);
  // One chunk of the right size: a slice of a larger one would keep all of that alive in a cache.
  return node.zlib.inflateRawSync(deflated, { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) });
}

/** Inflates no faster than the consumer reads, whatever the compression ratio. */
export async function* inflateChunks(deflated: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const inflater = node.zlib.createInflateRaw({ chunkSize: CHUNK_SIZE });
  // A write's callback never comes if the consumer leaves first.
  let wake = (): void => {};
  inflater.once("close", () => wake());
  const feed = async (): Promise<void> => {
    for await (const chunk of deflated) {
      if (inflater.destroyed) return;
      await new Promise<void>((resolve) => {
        wake = resolve;
        inflater.write(chunk, () => resolve());
      });
    }
    inflater.end();
  };
  feed().catch((error) => inflater.destroy(error));
  yield* inflater;
}

/** zlib has no deflate64, which Windows uses for large files; importing zip.js's codecs brings a decoder. */
export async function* inflate64Chunks(entry: FileEntry): AsyncGenerator<Uint8Array> {
  const { configure } = await import("@zip.js/zip.js/lib/zip-core-native.js");
  // zip.js queues decoders beyond this number, which would let slow downloads hold up the others.
  configure({ useWebWorkers: false, maxWorkers: 10_000 });
  let controller: TransformStreamDefaultController<Uint8Array> | undefined;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(given) {
      controller = given;
    },
  });
  entry.getData(writable).catch((error) => controller?.error(error));
  yield* readable;
}
