import type { Mount } from "./mount.ts";
import { uriKey } from "./web-apps.ts";

export interface MountMatch {
  readonly mount: Mount;
  /** What stands before the mapping's own URI, as it is properly spelled: `/~acme`, `/acme` or "". */
  readonly prefix: string;
  /** The part of the path that names the mount, as the client spelled it. "" at the root. */
  readonly mountPath: string;
  /** The rest: "" or text that starts with `/`. */
  readonly pathInfo: string;
}

/** The mounts of one level, matched by the longest prefix of whole segments, without case. */
export class UriTable {
  readonly #byUri = new Map<string, Mount>();
  #depth = 0;

  constructor(readonly mounts: readonly Mount[]) {
    for (const mount of mounts) {
      this.#byUri.set(uriKey(mount.mapping.uri), mount);
      this.#depth = Math.max(this.#depth, mount.mapping.uri.split("/").length - 1);
    }
  }

  has(uri: string): boolean {
    return this.#byUri.has(uriKey(uri));
  }

  /** Looks at the path from `start` on. An entry for `/` is not considered. */
  match(path: string, start: number, prefix: string): MountMatch | undefined {
    let match: MountMatch | undefined;
    for (let depth = 0, end = start; depth < this.#depth && end + 1 < path.length; depth++) {
      end = endOfSegment(path, end);
      const mount = this.#byUri.get(uriKey(path.slice(start, end)));
      if (mount) match = { mount, prefix, mountPath: path.slice(0, end), pathInfo: path.slice(end) };
    }
    return match;
  }

  matchRoot(path: string, start: number, prefix: string): MountMatch | undefined {
    const mount = this.#byUri.get("/");
    return mount && { mount, prefix, mountPath: path.slice(0, start), pathInfo: path.slice(start) };
  }
}

/** Where the segment that follows the slash at `slash` ends. */
export function endOfSegment(path: string, slash: number): number {
  const end = path.indexOf("/", slash + 1);
  return end < 0 ? path.length : end;
}
