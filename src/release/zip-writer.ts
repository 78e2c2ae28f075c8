import fs from "node:fs/promises";
import { posix } from "node:path";
import { ZipWriter } from "@zip.js/zip.js/lib/zip-core-writer.js";
import { CopalError, messageOf } from "../problem.ts";
import type { VolumeFile } from "../volume/volume.ts";
import { renameSynced, writeSynced } from "./durable.ts";

/** Formats that are compressed already. Stored, they can be served by range without inflating. */
const MEDIA =
  /^\.(png|apng|jpe?g|jxl|gif|webp|avif|hei[cf]|ico|woff2?|mp[34g]|mpeg|m4[abv]|mov|avi|mkv|webm|og[agv]|opus|flac|aac|wav|pdf|zip|[jwe]ar|t?gz|svgz|br|zst|bz2|xz|7z|rar|epub|docx|xlsx|pptx|od[tsp]|swf)$/i;
/** A larger file is streamed, and its sizes follow its data. */
const LARGEST_BUFFERED = 16 * 1024 * 1024;
/** 1 January 1980, in the zip format's own encoding, which has no time zone. */
const FIXED_DATE = 0x0021_0000;

export interface ZipOptions {
  /** What stands in the file ahead of the archive. */
  readonly prefix?: { readonly size: number; readonly chunks: AsyncIterable<Uint8Array> };
  readonly comment?: string;
  readonly mode?: number;
}

/** The same names and contents give the same bytes: no dates, owners or permissions of the sources get in. */
export async function writeZip(
  path: string,
  files: ReadonlyMap<string, VolumeFile>,
  options: ZipOptions = {},
): Promise<void> {
  async function* content(): AsyncGenerator<Uint8Array> {
    yield* options.prefix?.chunks ?? [];
    let fail = (_: unknown): void => {};
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
      start(controller) {
        fail = (error) => controller.error(error);
      },
    });
    fill(writable, files, options).catch((error) => fail(error));
    yield* readable;
  }
  const draft = posix.join(posix.dirname(path), `.${posix.basename(path)}.${process.pid}.part`);
  try {
    await writeSynced(draft, content(), options.mode === undefined ? undefined : { mode: options.mode });
    await renameSynced(draft, path).finally(() => fs.rm(draft, { force: true }));
  } catch (error) {
    throw error instanceof CopalError
      ? error
      : new CopalError(`Cannot write the archive: ${messageOf(error)}`, { file: path });
  }
}

async function fill(
  output: WritableStream<Uint8Array>,
  files: ReadonlyMap<string, VolumeFile>,
  options: ZipOptions,
): Promise<void> {
  const settings = { rawLastModDate: FIXED_DATE, extendedTimestamp: false, unixMode: 0o644, useWebWorkers: false };
  const zip = new ZipWriter(output, { ...settings, offset: options.prefix?.size });
  for (const [name, file] of [...files].sort(([left], [right]) => (left < right ? -1 : 1))) {
    const isLarge = file.size > LARGEST_BUFFERED;
    const reader = { readable: streamOf(file.chunks()), size: file.size };
    const isStored = file.size === 0 || MEDIA.test(posix.extname(name));
    await zip.add(name, reader, { ...(isStored && { level: 0 }), dataDescriptor: isLarge });
  }
  await zip.close(options.comment === undefined ? undefined : Buffer.from(options.comment));
}

function streamOf(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      // A copy, since zip.js counts on `slice` copying, which a Buffer's does not.
      else controller.enqueue(new Uint8Array(value));
    },
    cancel: async () => void (await iterator.return?.()),
  });
}
