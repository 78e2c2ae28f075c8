import { mkdir, mkdtemp, open, readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { limitName } from "../../limits.ts";
import { AdminRefusal } from "../refusal.ts";

const ABANDONED_AFTER = 24 * 60 * 60_000;

/** Streams a request's body to a file in `folder`, which disposing removes. */
export async function receiveUpload(
  request: Request,
  folder: string,
  limit: number,
): Promise<{ path: string } & AsyncDisposable> {
  const tooLarge = new AdminRefusal(413, `The upload is over the ${limitName("archiveSize")} limit of ${limit} bytes`);
  if (Number(request.headers.get("content-length")) > limit) throw tooLarge;
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await removeAbandoned(folder);
  const own = await mkdtemp(join(folder, "upload-"));
  const upload = { path: join(own, "upload.zip"), [Symbol.asyncDispose]: () => rm(own, { recursive: true }) };
  try {
    await using file = await open(upload.path, "wx", 0o600);
    let size = 0;
    for await (const chunk of chunksOf(request)) {
      size += chunk.length;
      if (size > limit) throw tooLarge;
      await file.writeFile(chunk);
    }
    if (size === 0) throw new AdminRefusal(400, "The request has no body: send the zip's bytes");
    return upload;
  } catch (error) {
    await upload[Symbol.asyncDispose]();
    throw error;
  }
}

export async function* chunksOf(request: Request): AsyncGenerator<Uint8Array> {
  try {
    yield* request.body ?? [];
  } catch {
    throw new AdminRefusal(400, "The body ended early");
  }
}

/** What a killed server left behind. */
async function removeAbandoned(folder: string): Promise<void> {
  for (const path of (await readdir(folder)).map((name) => join(folder, name))) {
    const changed = (await stat(path).catch(() => undefined))?.mtimeMs ?? Infinity;
    if (changed < Date.now() - ABANDONED_AFTER) await rm(path, { recursive: true, force: true });
  }
}
