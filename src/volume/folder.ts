import type { Volume } from "./volume.ts";

/** A folder of a volume, as a volume. Closing it closes the whole. */
export function folderOf(volume: Volume, folder: string): Volume {
  if (folder === "") return volume;
  const prefix = `${folder}/`;
  const inside = (name: string): string => (name === "" ? folder : prefix + name);
  return {
    locator: { ...volume.locator, prefix: volume.locator.prefix + prefix },
    file: (name) => volume.file(prefix + name),
    isDirectory: (name) => volume.isDirectory(inside(name)),
    list: (directory = "") => volume.list(inside(directory)).map((name) => name.slice(prefix.length)),
    subdirectories: (directory) => volume.subdirectories(inside(directory)),
    describe: (name) => volume.describe(prefix + name),
    close: () => volume.close(),
  };
}
