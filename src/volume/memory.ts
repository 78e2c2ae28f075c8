import { IndexedVolume } from "./indexed.ts";
import type { Volume, VolumeFile } from "./volume.ts";

/** Files that the executable carries. */
export function memoryVolume(path: string, contents: Readonly<Record<string, string | Uint8Array>>): Volume {
  const files = Object.entries(contents).map(([name, content]): [string, VolumeFile] => [
    name,
    memoryFile(`${path}!/${name}`, typeof content === "string" ? Buffer.from(content) : content),
  ]);
  return new IndexedVolume({ kind: "built-in", path, prefix: "", stamp: "" }, new Map(files));
}

export function memoryFile(label: string, bytes: Uint8Array): VolumeFile {
  return {
    label,
    size: bytes.length,
    deflatedSize: undefined,
    crc32: async () => Bun.hash.crc32(bytes),
    bytes: () => bytes,
    async *chunks(start, end) {
      yield bytes.subarray(start, end);
    },
    deflatedChunks() {
      throw new Error(`${label} is not deflated`);
    },
  };
}
