import { isSafeName, type Volume, type VolumeFile, type VolumeLocator } from "../volume/volume.ts";

export type PlaceRole = "application" | "assembly" | "import";

/** One directory of a search path. */
export interface Place {
  readonly role: PlaceRole;
  /** The identity of the assembly that holds it, such as `com-acme-theme-2`. */
  readonly assembly: string;
  readonly volume: Volume;
  /** `apps/shop/` for the application, else "". */
  readonly prefix: string;
}

/** A place, as another process needs it. */
export type PlaceLocator = Omit<Place, "volume"> & { readonly volume: VolumeLocator };

/** Where an application's files come from: the first place that has a name wins. */
export class SearchPath {
  constructor(readonly places: readonly Place[]) {}

  find(name: string): VolumeFile | undefined {
    for (const place of this.places) {
      const file = findIn(place, name);
      if (file) return file;
    }
    return undefined;
  }

  isDirectory(name: string): boolean {
    return this.places.some((place) => isSearchable(place, name) && place.volume.isDirectory(place.prefix + name));
  }

  /** The names of all files below a directory of any place, sorted. */
  list(directory: string): string[] {
    const names = this.places
      .filter((place) => isSearchable(place, directory))
      .flatMap((place) => place.volume.list(place.prefix + directory).map((name) => name.slice(place.prefix.length)));
    return [...new Set(names)].sort();
  }

  locate(): PlaceLocator[] {
    return this.places.map((place) => ({ ...place, volume: place.volume.locator }));
  }
}

export function findIn(place: Place, name: string): VolumeFile | undefined {
  return isSearchable(place, name) ? place.volume.file(place.prefix + name) : undefined;
}

/** An import lends its resources, never its applications. */
function isSearchable(place: Place, name: string): boolean {
  return isSafeName(name) && !(place.role === "import" && /^apps(\/|$)/i.test(name));
}
