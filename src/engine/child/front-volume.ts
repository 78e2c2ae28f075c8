import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Limits } from "../../limits.ts";
import { folderOf } from "../../volume/folder.ts";
import { reopenVolume } from "../../volume/open.ts";
import { stampOf } from "../../volume/stamp.ts";
import type { Volume, VolumeLocator } from "../../volume/volume.ts";
import { openZip } from "../../volume/zip.ts";

/**
 * Opens the volume that the front is serving. Its path may hold a newer archive by now, a broken one or none, while
 * the front goes on with the old one. On Linux the engine can then open that by way of the front's descriptor.
 */
export async function openAsInFront(locator: VolumeLocator, limits: Limits): Promise<Volume> {
  try {
    return await reopenVolume(locator, limits);
  } catch (error) {
    const isWanted = (stamp: string): boolean => withoutChangeTime(stamp) === withoutChangeTime(locator.stamp);
    const held = locator.kind === "zip" ? descriptorsOfFront().find((path) => isWanted(stampOf(path))) : undefined;
    if (!held) throw error;
    const volume = await openZip(locator.path, limits, undefined, held);
    if (isWanted(volume.locator.stamp)) return folderOf(volume, locator.prefix.replace(/\/$/, ""));
    volume.close();
    throw error;
  }
}

/** Removing a file's name changes that time, and none of its bytes. */
function withoutChangeTime(stamp: string): string {
  return stamp.replace(/:[^:]*$/, "");
}

function descriptorsOfFront(): string[] {
  const folder = `/proc/${process.ppid}/fd`;
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}
