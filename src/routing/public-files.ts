import type { LinkedApplication } from "../assembly/link.ts";
import { findIn, type SearchPath } from "../assembly/search-path.ts";
import type { VolumeFile } from "../volume/volume.ts";
import { hasDotFile } from "./documents.ts";
import type { Inquiry, Lookup } from "./inquiry.ts";

const AT_MOUNT = ["resources/static", "resources/html"];
const UNDER_OWN_NAME = /^\/(css|js|images|fonts)\//;

/** The file that a path below a mount names, and its full spelling. A folder with an index gives "directory". */
export function findPublicFile(
  application: LinkedApplication,
  path: string,
  inquiry: Inquiry,
): { file: VolumeFile; path: string } | "directory" | undefined {
  if (hasDotFile(path)) return undefined;
  for (const candidate of path.endsWith("/") ? [`${path}index.html`] : [path, `${path}.html`]) {
    const file = lookUpPublicFile(application, candidate, inquiry);
    if (typeof file !== "string") return { file, path: candidate };
  }
  const isFolder = !path.endsWith("/") && lookUpPublicFile(application, `${path}/index.html`, inquiry) !== "nothing";
  return isFolder ? "directory" : undefined;
}

/** Every folder of a place is tried before the next place, so that a site can override any file of an import. */
export function lookUpPublicFile({ searchPath }: LinkedApplication, path: string, inquiry: Inquiry): Lookup {
  return inquiry.look(searchPath, searchPath.places, path, () => {
    const folders = UNDER_OWN_NAME.test(path) ? [...AT_MOUNT, "resources"] : AT_MOUNT;
    for (const place of searchPath.places) {
      for (const name of folders.map((folder) => folder + path)) {
        const file = findIn(place, name);
        const label = place.volume.describe(place.prefix + name);
        inquiry.trace?.({ stage: "search", text: `${label}: ${file ? "found" : "nothing"}` });
        if (file) return file;
      }
    }
    return "nothing";
  });
}

/** Every public file by its path below the mount, for copying them out. */
export function publicFiles({ places }: SearchPath, skipped?: string): Map<string, VolumeFile> {
  const files = new Map<string, VolumeFile>();
  for (const place of places) {
    for (const folder of [...AT_MOUNT, "resources"].filter((each) => each !== skipped)) {
      for (const name of place.volume.list(place.prefix + folder)) {
        const path = name.slice(place.prefix.length + folder.length);
        const isPublic = !hasDotFile(path) && (folder !== "resources" || UNDER_OWN_NAME.test(path));
        const file = isPublic ? findIn(place, folder + path) : undefined;
        if (file) files.getOrInsert(path, file);
      }
    }
  }
  return files;
}
