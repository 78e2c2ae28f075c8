import { posix } from "node:path";
import { type Entry, type FileEntry, type Reader, ZipReader } from "@zip.js/zip.js/lib/zip-core-reader.js";
import { giveWay } from "../give-way.ts";
import { type Limits, limitName } from "../limits.ts";
import { CopalError, messageOf, Problems } from "../problem.ts";
import { FileHandle } from "./file-handle.ts";
import { Directories, IndexedVolume } from "./indexed.ts";
import { collect, isSafeName, type Volume } from "./volume.ts";
import { DEFLATED, DEFLATED_64, STORED, ZipFile } from "./zip-file.ts";

const LARGEST_INDEX = 512 * 1024 * 1024;
const DEFLATE64_PRELOAD = 32 * 1024 * 1024;
/** Such an entry keeps zip.js's own, which takes the memory of this many of ours. */
const DEFLATE64_WEIGHT = 20;
const LONGEST_LINK = 4096;
const DEEPEST_NAME = 256;
const LONGEST_NAME = 4096;
const LONGEST_CHAIN = 8;
const MOST_WARNINGS = 100;

/** Mounts an archive in place. Entries that cannot be served are left out and reported. */
export async function openZip(path: string, limits: Limits, problems = new Problems(), source = path): Promise<Volume> {
  const handle = new FileHandle(path, limits.openArchives, source);
  try {
    const { files, directories } = await new IndexReader(handle, limits, problems).read();
    const locator = { kind: "zip", path, prefix: "", stamp: handle.stamp } as const;
    return new IndexedVolume(locator, files, () => handle.close(), directories);
  } catch (error) {
    handle.close();
    if (error instanceof CopalError) throw error;
    const advice = "If it is cut short or still being copied, copy it again";
    throw new CopalError(`Cannot read the archive: ${messageOf(error)}. ${advice}`, { file: path });
  }
}

class IndexReader {
  readonly #files = new Map<string, ZipFile>();
  readonly #links = new Map<string, ZipFile>();
  readonly #directories = new Directories();
  readonly #warnings = new Map<string, number>();
  #entryCount = 0;
  #totalSize = 0;

  constructor(
    private readonly handle: FileHandle,
    private readonly limits: Limits,
    private readonly problems: Problems,
  ) {}

  async read(): Promise<{ files: Map<string, ZipFile>; directories: Directories }> {
    const rooted = new Map<string, ZipFile>();
    const zip = new ZipReader(readerOf(this.handle), { filenameValidation: "tolerant", useWebWorkers: false });
    for await (const entry of zip.getEntriesGenerator()) {
      this.#count(entry.uncompressedSize, entry.compressionMethod === DEFLATED_64 ? DEFLATE64_WEIGHT : 1);
      await giveWay();
      this.#add(entry, rooted);
    }
    // Some tools start every name with a slash. An archive in which only some names do is up to no good.
    const areAllRooted = this.#files.size === 0;
    for (const [name, file] of rooted) {
      if (areAllRooted) this.#keep(name, file);
      else this.#skip(`/${name}`, "its name is an absolute path");
    }
    await this.#followLinks();
    await this.#preload();
    return { files: this.#files, directories: this.#directories };
  }

  /** One name can imply hundreds of folders, so those have a count of their own. */
  #keep(name: string, file: ZipFile): void {
    this.#files.set(name, file);
    this.#directories.addParentOf(name);
    if (this.#directories.count > this.limits.archiveEntries) throw this.#overLimit("archiveEntries", "folders");
  }

  #add(entry: Entry, rooted: Map<string, ZipFile>): void {
    const written = entry.filename
      .replaceAll("\\", "/")
      .replace(/\/{2,}/g, "/")
      .replace(/^(\.\/)+/, "");
    if (entry.directory || written.endsWith("/") || /^\/?__MACOSX\//.test(written)) return;
    const name = written.replace(/^\//, "");
    const flaw = flawOf(name, entry);
    if (flaw) {
      this.#skip(written, flaw);
      return;
    }
    const table = name !== written ? rooted : entry.symlink ? this.#links : this.#files;
    if (table.has(name)) this.#warn(name, "The archive holds this name twice", "the last one is served");
    const file = new ZipFile(this.handle, name, entry);
    if (table === this.#files) this.#keep(name, file);
    else table.set(name, file);
  }

  /** Links to files go first, so that a linked folder has them too. A link to a later link waits for the next round. */
  async #followLinks(): Promise<void> {
    const waiting = new Map<string, string>();
    for (const [name, link] of this.#links) {
      await giveWay();
      const text = link.size > LONGEST_LINK ? "/" : Buffer.from(await collect(link.chunks())).toString();
      waiting.set(name, text.startsWith("/") ? "/" : posix.join(posix.dirname(name), text).replace(/\/$/, ""));
    }
    for (let round = 0; round < LONGEST_CHAIN * 2; round++) {
      for (const [name, target] of waiting) {
        const isReady = this.#files.has(target) || (round >= LONGEST_CHAIN && this.#directories.has(target));
        if (!isReady) continue;
        waiting.delete(name);
        this.#follow(name, target);
        await giveWay();
      }
    }
    for (const name of waiting.keys()) this.#skip(name, "it is a link to something outside the archive");
  }

  /** A link stands for the file, or all the files of the folder, that it points to inside the archive. */
  #follow(name: string, target: string): void {
    const isFile = this.#files.has(target);
    if (!isFile) this.#count(0, this.#files.size / 100);
    for (const match of isFile ? [target] : [...this.#files.keys()].filter((it) => it.startsWith(`${target}/`))) {
      const aliased = this.#files.get(match) as ZipFile;
      const alias = name + match.slice(target.length);
      // A long name costs memory that no bytes of the archive paid for.
      this.#count(aliased.size, alias.length / 256);
      this.#keep(alias, aliased);
    }
  }

  /** Small files first: those are the manifests and pages, which are read synchronously. */
  async #preload(): Promise<void> {
    let room = DEFLATE64_PRELOAD;
    const waiting = [...this.#files.values()].filter((file) => file.needsPreloading).sort((a, b) => a.size - b.size);
    for (const file of waiting) {
      room -= file.size;
      if (room < 0) return;
      await giveWay();
      await file.preload().catch((error) => this.problems.caught(error, { file: file.label }));
    }
  }

  /** Work that links cause counts as entries, so that a maze of them meets the same limit. */
  #count(size: number, entries = 1): void {
    this.#entryCount += Math.ceil(entries);
    this.#totalSize += size;
    if (this.#entryCount > this.limits.archiveEntries) throw this.#overLimit("archiveEntries", "entries");
    if (this.#totalSize > this.limits.archiveSize) throw this.#overLimit("archiveSize", "bytes when inflated");
  }

  #overLimit(limit: keyof Limits, unit: string): CopalError {
    const message = `The archive is over the ${limitName(limit)} limit of ${this.limits[limit]} ${unit}`;
    return new CopalError(message, { file: this.handle.path });
  }

  #skip(name: string, reason: string): void {
    this.#warn(name, "The entry is not served", reason);
  }

  #warn(name: string, fault: string, detail: string): void {
    const count = (this.#warnings.get(fault) ?? 0) + 1;
    this.#warnings.set(fault, count);
    if (count > MOST_WARNINGS) return;
    const more = count === MOST_WARNINGS ? ". Further such entries are not listed" : "";
    this.problems.warning(
      { file: `${this.handle.path}!/${name.slice(0, LONGEST_NAME)}` },
      `${fault}: ${detail}${more}`,
    );
  }
}

function flawOf(name: string, entry: FileEntry): string | undefined {
  if (!isSafeName(name) || /^[a-z]:\//i.test(name)) return "its name leads out of the archive";
  if (name.length > LONGEST_NAME) return `its name has more than ${LONGEST_NAME} characters`;
  if (name.split("/").length > DEEPEST_NAME) return `it lies more than ${DEEPEST_NAME} folders deep`;
  if (entry.encrypted) return "it is encrypted. Zip it again without a password";
  if ([STORED, DEFLATED, DEFLATED_64].includes(entry.compressionMethod)) return undefined;
  return `it uses compression method ${entry.compressionMethod}. Zip it again with deflate`;
}

function readerOf(handle: FileHandle): Reader<unknown> {
  const { size } = handle.stats;
  const readUint8Array = async (offset: number, length: number): Promise<Uint8Array> => {
    const available = Math.max(0, Math.min(length, size - offset));
    if (available > LARGEST_INDEX) throw new Error("its index is implausibly large");
    const bytes = handle.read(offset, available);
    // zip.js counts on `slice` copying, which a Buffer's does not.
    return new Uint8Array(bytes.buffer, 0, bytes.length);
  };
  const createReadable = ({ offset, size: length }: { offset: number; size: number }): ReadableStream<Uint8Array> => {
    const chunks = handle.chunks(offset, offset + length);
    return new ReadableStream({
      async pull(controller) {
        const { value } = await chunks.next();
        if (value) controller.enqueue(new Uint8Array(value.buffer, 0, value.length));
        else controller.close();
      },
      cancel: async () => void (await chunks.return(undefined)),
    });
  };
  // zip.js needs only these members of a reader; its base class comes with every writer and codec.
  return { size, initialized: true, readUint8Array, createReadable } as unknown as Reader<unknown>;
}
