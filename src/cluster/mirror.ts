import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Log } from "../log.ts";
import { Problems } from "../problem.ts";
import { draftOf, renameSynced, replaceFile, syncFolder } from "../release/durable.ts";
import { lockRoot } from "../release/lock.ts";
import { MIRROR_FOLDER } from "../routing/journal.ts";
import { statOf } from "../volume/stamp.ts";
import { contentOf, download, eachAtOnce } from "./contents.ts";
import type { ClusterDatabase, Query } from "./database.ts";
import {
  FORMAT,
  isFolderName,
  lastingStampOf,
  type MirroredFile,
  type MirrorRecord,
  readRecord,
} from "./mirror-record.ts";
import { type Head, listFiles, readHead, type StoredFile } from "./repository.ts";
import { RootEdit } from "./root-edit.ts";
import { namesInRoot } from "./root-walk.ts";

/**
 * A copy of the cluster's files in a folder. A release is first staged beside the one in use, then recorded as the
 * next, and only then renamed into place. So a kill leaves the old release, or all that is needed to finish the new.
 */
export class Mirror {
  readonly #currentPath: string;
  readonly #nextPath: string;
  readonly #staging: string;
  #current: MirrorRecord | undefined;

  constructor(
    readonly root: string,
    private readonly log: Log,
  ) {
    this.#currentPath = join(root, MIRROR_FOLDER, "release.json");
    this.#nextPath = join(root, MIRROR_FOLDER, "next-release.json");
    this.#staging = join(root, MIRROR_FOLDER, "staging");
    this.#current = readRecord(this.#currentPath);
  }

  /** Absent until the folder has been filled once. */
  get release(): number | undefined {
    return this.#current?.release;
  }

  holds({ filesMark }: Head): boolean {
    return this.#current?.filesMark === filesMark;
  }

  /** Whether no file of the release has been edited or removed here. */
  isIntact(): boolean {
    return this.#current?.files.every(({ name, stamp }) => lastingStampOf(join(this.root, name)) === stamp) ?? false;
  }

  /** The files that could be served from this root, and that the cluster does not have. */
  strays(): string[] {
    const known = new Set(this.#current?.files.map(({ name }) => name));
    const isStray = (name: string): boolean => /^(assemblies|homes)\/.*[^/]$/s.test(name) && !known.has(name);
    return namesInRoot(this.root, new Problems()).filter(isStray);
  }

  /** Brings the root to the cluster's newest release. */
  async update(database: ClusterDatabase): Promise<void> {
    using _lock = await lockRoot(this.root);
    await this.#finish();
    await this.#stage(database);
    await this.#finish();
  }

  /** Completes an update that was cut short after it had fetched everything. It needs no database. */
  async recover(): Promise<void> {
    if (!statOf(this.#nextPath)) return;
    using _lock = await lockRoot(this.root);
    await this.#finish();
  }

  /** Fetches and checks what the root lacks, and changes nothing that is served. */
  async #stage(database: ClusterDatabase): Promise<void> {
    await using transaction = await database.begin("read");
    const { query } = transaction;
    const head = await readHead(query);
    if (this.holds(head) && this.isIntact()) return;
    const known = new Map(this.#current?.files.map((file) => [file.name, file]));
    const files: MirroredFile[] = [];
    mkdirSync(this.#staging, { recursive: true });
    await eachAtOnce(await listFiles(query), async (file) => {
      files.push({ ...file, stamp: await this.#stageFile(query, file, known.get(file.name)) });
    });
    const { cluster, release, filesMark } = head;
    const next: MirrorRecord = { format: FORMAT, cluster, release, filesMark, files };
    await syncFolder(this.#staging);
    await replaceFile(this.#nextPath, Buffer.from(JSON.stringify(next)));
  }

  /** Puts the staged release in place, if there is one. It may be cut short and run again. */
  async #finish(): Promise<void> {
    // Another process on this root may have moved it on.
    this.#current = readRecord(this.#currentPath);
    const next = readRecord(this.#nextPath);
    if (!next) return;
    const staged = new Set(statOf(this.#staging) ? readdirSync(this.#staging) : []);
    const wanted = new Set(next.files.map(({ name }) => name));
    const held = this.#current?.cluster === next.cluster ? this.#current : undefined;
    const isRewound = held && held.release >= next.release && held.filesMark !== next.filesMark;
    if (isRewound) this.log("WARNING", `The database has gone back from release ${held.release} to ${next.release}`);

    const edit = new RootEdit(this.root, isRewound ? [] : (held?.files ?? []), this.log);
    const arriving = next.files.filter((file) => staged.has(stagedName(file)));
    const leaving = held?.files.filter(({ name }) => !wanted.has(name)) ?? [];
    const sources = new Map(arriving.map((file) => [file.name, join(this.#staging, stagedName(file))]));
    edit.apply(
      sources,
      leaving.map(({ name }) => name),
      [...wanted].filter(isFolderName),
    );
    await eachAtOnce([...edit.changedFolders].filter(statOf), syncFolder);
    await renameSynced(this.#nextPath, this.#currentPath);
    this.#current = next;
    await rm(this.#staging, { recursive: true, force: true });
  }

  /** Gives the stamp that the file has, or will have, in its place. */
  async #stageFile(query: Query, file: StoredFile, known: MirroredFile | undefined): Promise<string> {
    if (isFolderName(file.name)) return "";
    const path = join(this.root, file.name);
    const staged = join(this.#staging, stagedName(file));
    const stamp = lastingStampOf(path);
    const matches = async (candidate: string): Promise<boolean> =>
      lastingStampOf(candidate) !== "" &&
      statOf(candidate)?.size === file.size &&
      (await contentOf(candidate)).hash === file.hash;
    if (known?.stamp === stamp ? known.hash === file.hash : await matches(path)) {
      rmSync(staged, { force: true });
      return stamp;
    }
    // What an interrupted attempt had fetched whole is not fetched again.
    if (!(await matches(staged))) {
      await download(query, file, draftOf(staged));
      await rename(draftOf(staged), staged);
    }
    return lastingStampOf(staged);
  }
}

function stagedName({ name, hash }: StoredFile): string {
  return Bun.SHA256.hash(`${hash}\0${name}`, "hex");
}
