import type { Limits } from "../limits.ts";
import { CopalError, type Problems } from "../problem.ts";
import { DirectoryVolume } from "./directory.ts";
import { folderOf } from "./folder.ts";
import { statOf } from "./stamp.ts";
import { ChangedFileError, type Volume, type VolumeLocator } from "./volume.ts";
import { openZip } from "./zip.ts";

/** Opens a folder or an archive. `problems` hears of entries that are left out. */
export async function openVolume(path: string, limits: Limits, problems?: Problems): Promise<Volume> {
  const stats = statOf(path);
  if (!stats) throw new CopalError("No such file or folder", { file: path });
  return stats.isDirectory() ? new DirectoryVolume(path) : await openZip(path, limits, problems);
}

/** Opens the very volume that another process holds. */
export async function reopenVolume(locator: VolumeLocator, limits: Limits): Promise<Volume> {
  const volume = await openVolume(locator.path, limits);
  if (volume.locator.stamp === locator.stamp) return folderOf(volume, locator.prefix.replace(/\/$/, ""));
  volume.close();
  throw new ChangedFileError("The archive was replaced, and the new one is not loaded yet", { file: locator.path });
}
