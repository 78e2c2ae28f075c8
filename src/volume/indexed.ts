import type { Volume, VolumeFile, VolumeLocator } from "./volume.ts";

/** A volume whose whole listing is in memory. */
export class IndexedVolume implements Volume {
  readonly #directories = new Set([""]);

  constructor(
    readonly locator: VolumeLocator,
    private readonly files: ReadonlyMap<string, VolumeFile>,
    readonly close: () => void = () => {},
  ) {
    // Many zips have no entries for their directories.
    for (const name of files.keys()) {
      for (let end = name.lastIndexOf("/"); end > 0; end = name.lastIndexOf("/", end - 1)) {
        if (this.#directories.has(name.slice(0, end))) break;
        this.#directories.add(name.slice(0, end));
      }
    }
  }

  /** macOS stores accents decomposed, while links are typed composed. */
  file(name: string): VolumeFile | undefined {
    return this.files.get(name) ?? this.files.get(name.normalize("NFD"));
  }

  isDirectory(name: string): boolean {
    return this.#directories.has(name) || this.#directories.has(name.normalize("NFD"));
  }

  list(directory = ""): string[] {
    return below(this.files.keys(), directory);
  }

  subdirectories(directory: string): string[] {
    return below(this.#directories, directory)
      .map((name) => name.slice(directory ? directory.length + 1 : 0))
      .filter((name) => name !== "" && !name.includes("/"));
  }

  describe(name: string): string {
    return `${this.locator.path}!/${name}`;
  }
}

function below(names: Iterable<string>, directory: string): string[] {
  const prefix = directory && `${directory}/`;
  return [...names].filter((name) => name.startsWith(prefix)).sort();
}
