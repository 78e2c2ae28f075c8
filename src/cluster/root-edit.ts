import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import type { Log } from "../log.ts";
import { draftOf } from "../release/durable.ts";
import { JOURNAL, JOURNAL_VERSION, type Journal, MIRROR_FOLDER } from "../routing/journal.ts";
import { statOf } from "../volume/stamp.ts";
import { isFolderName, lastingStampOf, type MirroredFile } from "./mirror-record.ts";

const MAPPING_FILE = /^homes\/([^/]+\/)?(?!context\.xml$)[^/]+\.xml$/;

/** Changes to a resource root that lose nothing: what is in the way, and is not the mirror's own, is set aside. */
export class RootEdit {
  /** Paths, to be synced afterwards. */
  readonly changedFolders = new Set<string>();
  readonly #ownStamps: ReadonlyMap<string, string>;
  readonly #aside: string;

  /** `own` are the files that may be overwritten or deleted, as long as they have not been edited. */
  constructor(
    private readonly root: string,
    own: readonly MirroredFile[],
    private readonly log: Log,
  ) {
    this.#ownStamps = new Map(own.map(({ name, stamp }) => [name, stamp]));
    this.#aside = join(root, MIRROR_FOLDER, "set-aside", new Date().toISOString().replaceAll(":", "-"));
  }

  /**
   * `arriving` gives the path of each name's new content. A deploy's journal takes the servers that read this root
   * from the old release to the new in one step, however far the renaming has come.
   */
  apply(arriving: ReadonlyMap<string, string>, leaving: readonly string[], folders: readonly string[]): void {
    const added = [...arriving].filter(([name]) => !statOf(join(this.root, name)));
    const replaced = [...arriving].filter(([name]) => statOf(join(this.root, name)));
    // A journal that is there already is of this same change, which was cut short.
    if (!statOf(join(this.root, JOURNAL)))
      this.#writeJournal({ absent: [...new Set(added.flatMap(([name]) => this.#missingUpFrom(name)))], files: [] });
    for (const [name, source] of added) this.#put(name, source);
    const mappings = replaced.filter(([name]) => MAPPING_FILE.test(name));
    this.#writeJournal({
      absent: leaving.filter((name) => !isFolderName(name)),
      files: mappings.map(([name, source]) => ({ name, base64: readFileSync(source, "base64") })),
    });
    for (const [name, source] of replaced) this.#put(name, source);
    for (const name of leaving) this.#remove(name);
    for (const name of folders) this.#makeFolder(name);
    unlinkSync(this.#changing(JOURNAL));
  }

  #missingUpFrom(name: string): string[] {
    return statOf(join(this.root, name)) ? [] : [name, ...this.#missingUpFrom(dirname(name))];
  }

  #writeJournal(journal: Omit<Journal, "version">): void {
    const path = join(this.root, JOURNAL);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draftOf(path), JSON.stringify({ version: JOURNAL_VERSION, ...journal }));
    renameSync(draftOf(path), path);
  }

  #put(name: string, source: string): void {
    this.#makeFolder(dirname(name));
    if (!this.#isOwn(name)) this.#setAside(name);
    renameSync(source, this.#changing(name));
  }

  /** The folders that this empties go too. */
  #remove(name: string): void {
    if (!isFolderName(name) && lastingStampOf(join(this.root, name)) !== "") {
      if (this.#isOwn(name)) unlinkSync(this.#changing(name));
      else this.#setAside(name);
    }
    const start = isFolderName(name) ? name.slice(0, -1) : dirname(name);
    for (let folder = start; folder !== "."; folder = dirname(folder)) {
      const path = join(this.root, folder);
      if (!statOf(path)) continue;
      if (!lstatSync(path).isDirectory() || readdirSync(path).length > 0) return;
      rmdirSync(this.#changing(folder));
    }
  }

  #makeFolder(written: string): void {
    const name = written.replace(/\/$/, "");
    if (name === "." || statOf(join(this.root, name))?.isDirectory()) return;
    this.#makeFolder(dirname(name));
    this.#setAside(name);
    mkdirSync(this.#changing(name));
  }

  #isOwn(name: string): boolean {
    return this.#ownStamps.get(name) === lastingStampOf(join(this.root, name));
  }

  #setAside(name: string): void {
    if (!lstatSync(join(this.root, name), { throwIfNoEntry: false })) return;
    const place = join(this.#aside, name);
    mkdirSync(dirname(place), { recursive: true });
    renameSync(this.#changing(name), place);
    this.changedFolders.add(dirname(place));
    this.log("WARNING", `${name} in this root is not what the cluster has, so it was moved to ${place}`);
  }

  #changing(name: string): string {
    const path = join(this.root, name);
    this.changedFolders.add(dirname(path));
    return path;
  }
}
