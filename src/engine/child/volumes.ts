import type { Limits } from "../../limits.ts";
import type { Volume, VolumeLocator } from "../../volume/volume.ts";
import { openAsInFront } from "./front-volume.ts";

/** The volumes that an engine has open. Mounts that name the same one share it, and the last to go closes it. */
export class SharedVolumes {
  readonly #open = new Map<string, { readonly volume: Volume; users: number }>();

  constructor(private readonly limits: Limits) {}

  /** Calls must not overlap. Give each volume back with `release`. */
  async acquire(locator: VolumeLocator): Promise<Volume> {
    if (locator.kind === "built-in") return (await import("../../application/library/volume.ts")).builtInLibrary();
    const key = JSON.stringify([locator.path, locator.prefix, locator.stamp]);
    const entry = this.#open.get(key) ?? { volume: await openAsInFront(locator, this.limits), users: 0 };
    entry.users++;
    this.#open.set(key, entry);
    return entry.volume;
  }

  release(volume: Volume): void {
    for (const [key, entry] of this.#open) {
      if (entry.volume !== volume || --entry.users > 0) continue;
      this.#open.delete(key);
      volume.close();
    }
  }
}
