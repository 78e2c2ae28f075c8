import type { Volume, VolumeFile, VolumeLocator } from "./volume.ts";

/** A volume whose whole listing is in memory. */
export class IndexedVolume implements Volume {
  constructor(
    readonly locator: VolumeLocator,
    private readonly files: ReadonlyMap<string, VolumeFile>,
    readonly close: () => void = () => {},
    private readonly directories = new Directories(files.keys()),
  ) {}

  /** macOS stores accents decomposed, while links are typed composed. */
  file(name: string): VolumeFile | undefined {
    return this.files.get(name) ?? this.files.get(name.normalize("NFD"));
  }

  isDirectory(name: string): boolean {
    return this.directories.has(name) || this.directories.has(name.normalize("NFD"));
  }

  list(directory = ""): string[] {
    if (!this.directories.has(directory)) return [];
    const prefix = directory && `${directory}/`;
    return [...this.files.keys()].filter((name) => name.startsWith(prefix)).sort();
  }

  subdirectories(directory: string): string[] {
    return this.directories.childrenOf(directory);
  }

  describe(name: string): string {
    return `${this.locator.path}!/${name}`;
  }
}

/** The directories that files' names imply. Many zips have no entries for them. */
export class Directories {
  readonly #children = new Map<string, string[]>([["", []]]);

  constructor(files: Iterable<string> = []) {
    for (const name of files) this.addParentOf(name);
  }

  /** Without the root. */
  get count(): number {
    return this.#children.size - 1;
  }

  /** Gives the parent's list of subdirectories. */
  addParentOf(name: string): string[] {
    const parent = name.slice(0, Math.max(name.lastIndexOf("/"), 0));
    let children = this.#children.get(parent);
    if (children) return children;
    this.addParentOf(parent).push(parent.slice(parent.lastIndexOf("/") + 1));
    children = [];
    this.#children.set(parent, children);
    return children;
  }

  has(name: string): boolean {
    return this.#children.has(name);
  }

  childrenOf(name: string): string[] {
    return this.#children.get(name)?.toSorted() ?? [];
  }
}
