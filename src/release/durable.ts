import fs from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { statOf } from "../volume/stamp.ts";

type Content = Uint8Array | AsyncIterable<Uint8Array>;

type Ownership = { readonly mode: number; readonly uid?: number; readonly gid?: number };

/** Beside its target, so on the same file system, and with a leading dot, so that no server reads it. */
export function draftOf(path: string): string {
  return join(dirname(path), `.${basename(path)}.part`);
}

/** Writes and syncs a file. On a failure, nothing is left of it. */
export async function writeSynced(path: string, content: Content, like?: Ownership): Promise<void> {
  await makeFolder(dirname(path));
  await fs.rm(path, { force: true });
  try {
    await using file = await fs.open(path, "wx");
    for await (const chunk of content instanceof Uint8Array ? [content] : content) await file.writeFile(chunk);
    // Only the superuser may give a file away, and only the superuser's would shut the server out.
    if (like?.uid !== undefined) await file.chown(like.uid, like.gid ?? -1).catch(() => {});
    if (like) await file.chmod(like.mode);
    await file.sync();
  } catch (error) {
    await fs.rm(path, { force: true });
    throw error;
  }
}

export async function renameSynced(from: string, to: string): Promise<void> {
  await fs.rename(from, to);
  await syncFolder(dirname(to));
}

/** After a crash or a power cut, the file is wholly the old one or wholly the new. It keeps its owner and permissions. */
export async function replaceFile(path: string, content: Content, draft = draftOf(path)): Promise<void> {
  await writeSynced(draft, content, statOf(path));
  await renameSynced(draft, path);
}

export async function removeSynced(path: string): Promise<void> {
  if (!(await fs.lstat(path).catch(() => undefined))) return;
  await fs.rm(path);
  await syncFolder(dirname(path));
}

export async function makeFolder(path: string): Promise<void> {
  if (statOf(path)) return;
  await makeFolder(dirname(path));
  await fs.mkdir(path, { recursive: true });
  await syncFolder(dirname(path));
}

export async function syncFolder(path: string): Promise<void> {
  await using folder = await fs.open(path, "r");
  await folder.sync();
}

export async function sha256Of(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = new Bun.CryptoHasher("sha256");
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}
