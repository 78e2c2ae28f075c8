import type { VolumeFile } from "../../volume/volume.ts";

/** Deflate, no flags, no date, unknown system. */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
const GZIP_TRAILER_SIZE = 8;

/** A file in one encoding. */
export interface Representation {
  /** Strong, and made from the content alone, so that every node and every build agrees on it. */
  readonly etag: string;
  readonly size: number;
  readonly isGzip: boolean;
  /** A range is only ever asked of the plain bytes. */
  chunks(start?: number, end?: number, signal?: AbortSignal): AsyncIterable<Uint8Array>;
}

export interface Representations {
  readonly plain: Representation;
  /** Only where the archive holds the file deflated: nothing is compressed while serving. */
  readonly gzip: Representation | undefined;
}

export async function representationsOf(file: VolumeFile): Promise<Representations> {
  const { size, deflatedSize } = file;
  const crc32 = await file.crc32();
  const tag = `${crc32.toString(16).padStart(8, "0")}-${size.toString(16)}`;
  const plain: Representation = {
    etag: `"${tag}"`,
    size,
    isGzip: false,
    chunks: (start, end, signal) => file.chunks(start, end, signal),
  };
  if (deflatedSize === undefined) return { plain, gzip: undefined };
  const gzip: Representation = {
    etag: `"${tag}-gz${deflatedSize.toString(16)}"`,
    size: GZIP_HEADER.length + deflatedSize + GZIP_TRAILER_SIZE,
    isGzip: true,
    chunks: () => gzipChunks(file, crc32),
  };
  return { plain, gzip };
}

async function* gzipChunks(file: VolumeFile, crc32: number): AsyncGenerator<Uint8Array> {
  // The header waits for the first chunk, so that a damaged entry fails before anything is sent.
  let isFirst = true;
  for await (const chunk of file.deflatedChunks()) {
    yield isFirst ? Buffer.concat([GZIP_HEADER, chunk]) : chunk;
    isFirst = false;
  }
  const trailer = Buffer.alloc(GZIP_TRAILER_SIZE);
  trailer.writeUInt32LE(crc32, 0);
  trailer.writeUInt32LE(file.size % 2 ** 32, 4);
  yield trailer;
}
