import type { HistoryEntry, NodeStatus } from "./releases.ts";

/** Where releases are kept. A store decides nothing: all planning and refusing is done above it. */
export interface ReleaseStore extends AsyncDisposable {
  /** The resource root to plan against, as an absolute path. It need not exist yet. */
  readonly directory: string;
  /** Waits for all other writers, anywhere, and brings `directory` up to date. Disposing lets the next one in. */
  lock(): Promise<StoreLock>;
  /** Brings `directory` up to date for a reader, who takes no lock. */
  refresh(): Promise<void>;
  /** Newest first. */
  history(): Promise<HistoryEntry[]>;
  nodes?(): Promise<NodeStatus[]>;
}

export interface StoreLock extends AsyncDisposable {
  /** All of it or none, durably. Called at most once. */
  commit(change: Change): Promise<void>;
}

/** Names are relative to the root, with `/`. No name occurs twice. */
export interface FileChanges {
  /** Archives, under names that are not in use. `source` is a file on this machine, which must have this hash. */
  readonly add: readonly { readonly name: string; readonly source: string; readonly sha256: string }[];
  /** Small files, new or replaced: mapping files, and the `NAME.withdrawn` marks beside rolled-back builds. */
  readonly write: readonly { readonly name: string; readonly bytes: Uint8Array }[];
  /** Files of either kind, never folders. */
  readonly remove: readonly string[];
}

export interface Change extends FileChanges {
  readonly entry: HistoryEntry;
}
