import { createReadStream } from "node:fs";
import { join } from "node:path";
import { CopalError, messageOf } from "../problem.ts";
import { JOURNAL, JOURNAL_VERSION, type Journal, readJournal } from "../routing/journal.ts";
import { realPathOf } from "../volume/directory.ts";
import { statOf } from "../volume/stamp.ts";
import { draftOf, removeSynced, renameSynced, replaceFile, writeSynced } from "./durable.ts";
import type { FileChanges } from "./store.ts";

/** Hears of a change's note once the change has taken effect; after a crash, perhaps a second time. */
type Recorder = (note: unknown) => void;

/**
 * Changes several files of a resource root as one. Whenever this is cut short, whoever reads the root sees all of
 * the change or none, and `finishChanges` tidies up. The caller must be the root's only writer.
 */
export async function applyChanges(
  root: string,
  changes: FileChanges,
  note?: unknown,
  record?: Recorder,
): Promise<void> {
  await finishChanges(root, record);
  const { add, write, remove } = changes;
  const drafts = [...add, ...write].map(({ name }) => draftOf(name));
  const files = write.map(({ name, bytes }) => ({ name, base64: bytes.toBase64() }));
  const taken = add.find(({ name }) => statOf(join(root, name)));
  if (taken) throw new CopalError("The name is taken by another file", { file: join(root, taken.name) });
  try {
    await writeJournal(root, { absent: [...add.map(({ name }) => name), ...drafts], files: [] });
    for (const { name, source, sha256 } of add) await replaceFile(join(root, name), verified(source, sha256));
    // All that needs room or permission is done ahead of the commit.
    for (const { name, bytes } of write) await writeDraft(targetOf(root, name), bytes);
    await writeJournal(root, { absent: [...remove], files, note });
  } catch (error) {
    await finishChanges(root, record).catch(() => {});
    if (error instanceof CopalError) throw error;
    throw new CopalError(`Cannot write to the resource root: ${messageOf(error)}`, { file: root }, { cause: error });
  }
  // The change has taken effect. If tidying up fails, readers follow the journal and the next writer tries again.
  await finishChanges(root, record).catch(() => {});
}

/** Makes the files what the journal says they are. That undoes a change short of its commit, and completes any other. */
export async function finishChanges(root: string, record?: Recorder): Promise<void> {
  const journal = readJournal(root);
  if (!journal) return;
  for (const { name, base64 } of journal.files) {
    const [path, bytes] = [targetOf(root, name), Buffer.from(base64, "base64")];
    const draft = Bun.file(draftOf(path));
    if (!(await draft.exists()) || !bytes.equals(await draft.bytes())) await writeDraft(path, bytes);
    await renameSynced(draftOf(path), path);
  }
  for (const name of journal.absent) await removeSynced(join(root, name));
  if (journal.note !== undefined) record?.(journal.note);
  await removeSynced(join(root, JOURNAL));
}

/** A mapping file that is a link stays one. */
function targetOf(root: string, name: string): string {
  return realPathOf(join(root, name)) ?? join(root, name);
}

function writeDraft(path: string, bytes: Uint8Array): Promise<void> {
  return writeSynced(draftOf(path), bytes, statOf(path));
}

function writeJournal(root: string, journal: Omit<Journal, "version">): Promise<void> {
  return replaceFile(join(root, JOURNAL), Buffer.from(JSON.stringify({ version: JOURNAL_VERSION, ...journal })));
}

async function* verified(source: string, sha256: string): AsyncGenerator<Uint8Array> {
  const hash = new Bun.CryptoHasher("sha256");
  for await (const chunk of createReadStream(source, { highWaterMark: 1024 * 1024 })) {
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest("hex") !== sha256) throw new CopalError("The archive changed after it was checked", { file: source });
}
