import { readFileSync } from "node:fs";
import { type Assembly, openAssembly } from "../assembly/assembly.ts";
import { Problems } from "../problem.ts";
import type { RootChanges } from "../routing/changed-root.ts";
import { readJournal } from "../routing/journal.ts";
import type { Installed } from "../routing/resource-root.ts";
import { WITHDRAWN } from "../routing/root-files.ts";
import { decodeText } from "../xml/decode.ts";
import { changedLines } from "./diff.ts";
import type { HistoryEntry, Step } from "./releases.ts";
import type { FileChanges } from "./store.ts";
import type { View } from "./view.ts";

/** What a planner says of its plan, for the history. */
export type Intent = Omit<HistoryEntry, "id" | "time" | "actor"> & {
  /** The summary, if the plan turns out to change nothing. */
  readonly ifUnchanged: string;
};

/** The changes that a request calls for, collected before any is made. */
export class Plan implements Disposable {
  readonly notes = new Problems();
  /** The builds that come into use, which are tested whole. */
  readonly arrivals: Assembly[] = [];
  readonly #added = new Map<string, { assembly: Assembly; source: string; sha256: string }>();
  readonly #edited = new Map<string, Uint8Array>();
  readonly #originals = new Map<string, Uint8Array | undefined>();
  readonly #marks = new Set<string>();
  readonly #removed = new Set<string>();
  readonly #steps: Step[] = [];
  readonly #cleanUp = new DisposableStack();

  constructor(
    readonly before: View,
    /** Newest first. */
    readonly history: readonly HistoryEntry[],
  ) {}

  /** Runs when the plan has been carried out or dropped. */
  defer(cleanUp: () => void): void {
    this.#cleanUp.defer(cleanUp);
  }

  async open(path: string, owner: string | undefined, problems: Problems): Promise<Assembly> {
    const assembly = await openAssembly(path, owner, this.before.limits, problems);
    this.defer(() => assembly.volume.close());
    return assembly;
  }

  install(name: string, assembly: Assembly, source: string, sha256: string): void {
    this.#added.set(name, { assembly, source, sha256 });
    this.#unmark(name);
    this.#steps.push({ action: "install", subject: name });
  }

  withdraw({ name }: Installed): void {
    this.#marks.add(name + WITHDRAWN);
    this.#steps.push({ action: "withdraw", subject: name });
  }

  restore({ name }: Installed): void {
    this.#unmark(name);
    this.#steps.push({ action: "restore", subject: name });
  }

  remove({ name }: Installed): void {
    this.#removed.add(name);
    this.#unmark(name);
    this.#steps.push({ action: "remove", subject: name });
  }

  /** A mapping file, as edited so far. */
  read(name: string): Uint8Array | undefined {
    return this.#edited.get(name) ?? this.#original(name);
  }

  write(name: string, bytes: Uint8Array): void {
    const original = this.#original(name);
    if (original && Buffer.compare(original, bytes) === 0) this.#edited.delete(name);
    else this.#edited.set(name, bytes);
  }

  get editedFiles(): string[] {
    return [...this.#edited.keys()];
  }

  /** An operator's editor takes no lock, and what it saved since must not be overwritten. */
  get staleFiles(): string[] {
    return this.editedFiles.filter((name) => !Bun.deepEquals(this.#original(name), this.#onDisk(name)));
  }

  get steps(): Step[] {
    const edits = this.#edited.entries().map(([subject, bytes]): Step => {
      const detail = changedLines(decodeText(this.#original(subject) ?? new Uint8Array()), decodeText(bytes));
      return { action: "edit", subject, detail };
    });
    return [...this.#steps, ...edits];
  }

  get overlay(): RootChanges {
    return {
      absent: this.#removed,
      files: new Map(this.changes.write.map(({ name, bytes }) => [name, bytes])),
      assemblies: new Map(this.#added.entries().map(([name, { assembly }]) => [name, assembly])),
    };
  }

  get changes(): FileChanges {
    return {
      add: [...this.#added].map(([name, { source, sha256 }]) => ({ name, source, sha256 })),
      write: [
        ...[...this.#marks].map((name) => ({ name, bytes: new Uint8Array() })),
        ...[...this.#edited].map(([name, bytes]) => ({ name, bytes })),
      ],
      remove: [...this.#removed],
    };
  }

  [Symbol.dispose](): void {
    this.#cleanUp.dispose();
  }

  #unmark(name: string): void {
    if (this.before.root.files.exists(name + WITHDRAWN)) this.#removed.add(name + WITHDRAWN);
  }

  #original(name: string): Uint8Array | undefined {
    if (!this.#originals.has(name)) this.#originals.set(name, this.#onDisk(name));
    return this.#originals.get(name);
  }

  #onDisk(name: string): Uint8Array | undefined {
    const { files } = this.before.root;
    const pending = readJournal(files.describe(""))?.files.find((file) => file.name === name);
    if (pending) return Buffer.from(pending.base64, "base64");
    return files.exists(name) ? readFileSync(files.describe(name)) : undefined;
  }
}
