import { open } from "node:fs/promises";
import { basename } from "node:path";
import { CopalError } from "../problem.ts";
import { writeSynced } from "../release/durable.ts";
import type { Query } from "./database.ts";

const CHUNK_SIZE = 1024 * 1024;
/** Files that move at once, each with one chunk in memory. */
const PARALLEL_FILES = 8;

export interface Content {
  /** SHA-256, in hexadecimal. */
  readonly hash: string;
  readonly size: number;
}

/** Bytes, or the path of a file that holds them. */
export type Source = Uint8Array | string;

export function contentOf(source: Source): Promise<Content> {
  return measure(chunksOf(source), async () => {});
}

/** Sends every chunk, also of a content that the database has, so that storing it again mends damage. */
export async function upload(query: Query, source: Source, knownHash?: string): Promise<Content> {
  const hash = knownHash ?? (await contentOf(source)).hash;
  const sent = await measure(
    chunksOf(source),
    (bytes, position) => query`
      INSERT INTO copal_chunks AS stored VALUES (${hash}, ${position}, ${bytes})
      ON CONFLICT (hash, position) DO UPDATE SET bytes = excluded.bytes WHERE stored.bytes <> excluded.bytes`,
  );
  if (sent.hash === hash) return sent;
  throw new CopalError("The file changed while it was being stored: try again", { file: String(source) });
}

/** Writes a content to `path` and syncs it. Bytes that do not match the hash are an error, and leave no file. */
export function download(query: Query, wanted: Content & { name: string }, path: string): Promise<void> {
  async function* stored(): AsyncGenerator<Uint8Array> {
    const hash = new Bun.SHA256();
    for (let position = 0; position < wanted.size; ) {
      const [row] = await query<{ bytes: Uint8Array }>`
        SELECT bytes FROM copal_chunks WHERE hash = ${wanted.hash} AND position = ${position}`;
      if (!row?.bytes.length) break;
      hash.update(row.bytes);
      position += row.bytes.length;
      yield row.bytes;
    }
    if (hash.digest("hex") === wanted.hash) return;
    throw new CopalError(
      `The database's copy of ${wanted.name} is damaged: it does not match its hash. ` +
        "Mend it with copal cluster import --replace, from a backup or a root that has the file",
    );
  }
  // Those files hold the passwords of databases.
  return writeSynced(path, stored(), basename(wanted.name) === "context.xml" ? { mode: 0o600 } : undefined);
}

/** After a failure nothing more is begun, and what had begun ends before this rejects. */
export async function eachAtOnce<Item>(items: Iterable<Item>, work: (item: Item) => Promise<unknown>): Promise<void> {
  const waiting = [...items].reverse();
  const errors: unknown[] = [];
  const worker = async (): Promise<void> => {
    while (waiting.length > 0 && errors.length === 0)
      await work(waiting.pop() as Item).catch((error) => errors.push(error));
  };
  await Promise.all(Array.from({ length: PARALLEL_FILES }, worker));
  if (errors.length > 0) throw errors[0];
}

async function measure(
  chunks: AsyncIterable<Uint8Array>,
  use: (bytes: Uint8Array, position: number) => Promise<unknown>,
): Promise<Content> {
  const hash = new Bun.SHA256();
  let size = 0;
  for await (const bytes of chunks) {
    hash.update(bytes);
    await use(bytes, size);
    size += bytes.length;
  }
  return { hash: hash.digest("hex"), size };
}

/** Each chunk is good until the next is asked for. */
async function* chunksOf(source: Source): AsyncGenerator<Uint8Array> {
  if (typeof source !== "string") {
    for (let start = 0; start < source.length; start += CHUNK_SIZE) yield source.subarray(start, start + CHUNK_SIZE);
    return;
  }
  await using file = await open(source);
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK_SIZE, (await file.stat()).size));
  for (;;) {
    let length = 0;
    // One content must always be cut at the same places, so a short read does not end a chunk.
    for (let count = 1; count > 0 && length < buffer.length; length += count)
      count = (await file.read(buffer, length, buffer.length - length, null)).bytesRead;
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}
