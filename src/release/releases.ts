import { CopalError, type Problem } from "../problem.ts";

/** All that can be done to the releases of one resource root. Requests and results are plain data. */
export interface Releases extends AsyncDisposable {
  /** `archive` is the path of a zip on this machine. */
  deploy(archive: string, request: DeployRequest): Promise<Outcome>;
  promote(request: PromoteRequest): Promise<Outcome>;
  rollback(request: RollbackRequest): Promise<Outcome>;
  undeploy(request: UndeployRequest): Promise<Outcome>;
  prune(request: PruneRequest): Promise<Outcome>;
  list(query: Query): Promise<Listing>;
  /** Absent where there is no cluster. */
  nodes(): Promise<readonly NodeStatus[] | undefined>;
  audit(query: Query): Promise<Finding[]>;
  readMappings(file: MappingFileName): Promise<MappingFile>;
  writeMappings(request: WriteMappingsRequest): Promise<Outcome>;
}

/** Nothing was changed, and `problems` say why. */
export class Refusal extends CopalError {
  constructor(
    /** `invalid`: the request or its archive is at fault. `conflict`: it does not fit what is installed. */
    readonly kind: "invalid" | "conflict" | "not-found" | "forbidden",
    message: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

export interface ChangeRequest {
  /** Who asks, for the history. */
  readonly actor: string;
  /**
   * The highest mapping file that the actor may change: the global one (the default), the account's, or neither.
   * Only the plan shows which files a request touches, so one that needs more is refused as `forbidden`.
   */
  readonly access?: "root" | "home" | "assembly";
  /** Plan and check, but change nothing. */
  readonly dryRun?: boolean;
}

/** An account's home, or with `shared` the shared assemblies. */
export interface Shelf {
  readonly account?: string;
  readonly shared?: boolean;
}

export interface InstallOptions {
  /** Merge the assembly's URIs into the global mapping file, not the home's. */
  readonly global?: boolean;
  /** True: serve below `/~account` alone. False: claim the bare URIs. Absent: entries stay as they are, and new ones claim. */
  readonly sandbox?: boolean;
  /** Take URIs that the account has mapped to other assemblies. */
  readonly takeOver?: boolean;
  readonly skipTests?: boolean;
}

/** With both `shared` and `account`, the assembly is shared and its URIs go to the account. */
export interface DeployRequest extends ChangeRequest, Shelf, InstallOptions {
  /** What messages call the archive, if not by its path. */
  readonly label?: string;
}

export interface PromoteRequest extends ChangeRequest, InstallOptions {
  /** A basename, for the build in use, or `basename-build`. */
  readonly assembly: string;
  readonly from: string;
  readonly to: string;
}

export interface RollbackRequest extends ChangeRequest, Shelf {
  readonly basename: string;
  /** The build to go to, if not the one before. */
  readonly to?: number;
  readonly skipTests?: boolean;
}

export interface UndeployRequest extends ChangeRequest, Shelf {
  /** A basename, for all its builds, or `basename-build`. */
  readonly assembly: string;
}

/** Without a shelf, the whole root. */
export interface PruneRequest extends ChangeRequest, Shelf {
  readonly basename?: string;
  /** How many unused builds of each assembly stay for a rollback. The default is 1. */
  readonly keep?: number;
}

/** With `account`, that home alone; with `shared`, the shared assemblies; with both, both; with neither, everything. */
export interface Query extends Shelf {
  readonly basename?: string;
}

/** The global file; with `account`, that home's; with `assembly` too (`basename-build`), that assembly's own. */
export interface MappingFileName {
  readonly account?: string;
  readonly assembly?: string;
}

export interface MappingFile {
  /** Relative to the root. */
  readonly name: string;
  /** "" if there is no such file yet. */
  readonly text: string;
  readonly revision: string;
  /** False inside an archive. */
  readonly isWritable: boolean;
}

export interface WriteMappingsRequest extends ChangeRequest, MappingFileName {
  readonly text: string;
  /** The revision that was edited. If the file has changed since, the request is refused as a `conflict`. */
  readonly baseRevision: string;
}

export interface Outcome {
  readonly status: "done" | "unchanged" | "dry-run";
  /** One sentence. */
  readonly summary: string;
  readonly steps: readonly Step[];
  /** Warnings and notes. */
  readonly problems: readonly Problem[];
  /** What was added to the history, if the status is `done`. */
  readonly entry?: HistoryEntry;
}

export interface Step {
  /** A withdrawn build stays on disk, but nothing runs on it. `switch` is an application that gets another build. */
  readonly action: "install" | "withdraw" | "restore" | "remove" | "edit" | "switch";
  /** A path relative to the root, or for `switch` the application as `account/assembly/name`. */
  readonly subject: string;
  /** For `edit`, the changed lines, each after `-` or `+`. For `switch`, the builds. */
  readonly detail?: string;
}

export interface HistoryEntry {
  /** A UUID. */
  readonly id: string;
  /** ISO 8601, UTC. */
  readonly time: string;
  readonly actor: string;
  readonly action: "deploy" | "promote" | "rollback" | "undeploy" | "prune" | "edit";
  /** Absent for the shared assemblies and the global mapping file. */
  readonly account?: string;
  readonly basename?: string;
  readonly build?: number;
  readonly previousBuild?: number;
  readonly sha256?: string;
  readonly summary: string;
}

export interface Listing {
  readonly assemblies: readonly InstalledBuild[];
  /** Newest first. */
  readonly history: readonly HistoryEntry[];
  /** In a cluster, what each node serves. */
  readonly nodes?: readonly NodeStatus[];
}

export interface InstalledBuild {
  /** Absent for a shared assembly. */
  readonly account?: string;
  readonly basename: string;
  readonly interface: number;
  readonly build: number;
  /** Relative to the root. */
  readonly path: string;
  readonly kind: "archive" | "folder";
  /** `live`: mapped, or imported by something in use. */
  readonly status: "live" | "unused" | "withdrawn";
  readonly uris: readonly string[];
  /** The builds that its imports resolve to, as `basename-build`. */
  readonly imports: readonly string[];
  /** As `account/basename-build`. A query for one account names no other's. */
  readonly importedBy: readonly string[];
}

export interface NodeStatus {
  readonly name: string;
  /** Counts the cluster's changes. */
  readonly release: number;
  readonly isCurrent: boolean;
  readonly isLive: boolean;
  /** ISO 8601, UTC. */
  readonly seen: string;
  /** Of copal. */
  readonly version: string;
  /** Why it cannot take the newest release. */
  readonly problem?: string;
}

export interface Finding {
  /** `later-build`: an open range gave a later build than it names. `newer-interface`: one is installed, and untested. */
  readonly kind: "later-build" | "newer-interface";
  readonly account: string;
  /** As `basename-build`. */
  readonly assembly: string;
  readonly application: string;
  /** The imported basename. */
  readonly import: string;
  /** The import's build range as written, such as `59+`. */
  readonly named: string;
  readonly running: { readonly interface: number; readonly build: number };
  readonly available?: { readonly interface: number; readonly build: number };
  readonly file: string;
  readonly line?: number;
  readonly message: string;
}
