import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { CopalError } from "../../src/problem.ts";
import { openVolume } from "../../src/volume/open.ts";
import { collect, type VolumeFile } from "../../src/volume/volume.ts";
import { zipOf } from "../../test/support/files.ts";
import { check, type Target } from "../target.ts";

const PAGE = "<h1>A page</h1> <p>A page</p>";
const FILES = { "index.html": PAGE, "css/é.css": "p { color: red }", "notes.txt": "one two three ".repeat(9) };
const SYMBOLIC_LINK = 0o120777;
const DEFLATED_64 = 9;

export const zip: Target = {
  samples: () => [
    zipOf(FILES),
    zipOf(FILES, { stored: true }),
    zipOf(FILES, { zip64: true }),
    zipOf(FILES, { descriptors: true }),
    Buffer.concat([Buffer.from("#!/bin/sh\n"), zipOf(FILES)]),
    zipOf({ ...FILES, styles: { content: "css", mode: SYMBOLIC_LINK } }),
    zipOf({ "index.html": { content: PAGE, method: DEFLATED_64, data: deflateRawSync(PAGE) } }),
  ],
  async run(input, folder) {
    const path = join(folder, "site.zip");
    writeFileSync(path, input);
    const volume = await openVolume(path, DEFAULT_LIMITS);
    try {
      // No checksum covers a name, so an entry whose name was mutated has no right content.
      for (const [name, content] of Object.entries(FILES)) {
        const file = volume.file(name);
        if (file) await checkReadings(file, Buffer.from(content));
      }
    } finally {
      volume.close();
    }
  },
};

/** Each way to read a file gives the right bytes or an error of ours. */
async function checkReadings(file: VolumeFile, content: Buffer): Promise<void> {
  const readings: Record<string, () => Promise<boolean> | boolean> = {
    range: async () => file.size < 9 || content.subarray(2, 9).equals(await collect(file.chunks(2, 9))),
    gzip: async () => !file.deflatedSize || content.equals(inflateRawSync(await collect(file.deflatedChunks()))),
    stream: async () => content.equals(await collect(file.chunks())) && file.size === content.length,
    whole: () => content.equals(file.bytes()),
  };
  for (const [name, isRight] of Object.entries(readings)) {
    try {
      check(await isRight(), `Wrong bytes from the ${name} reading of ${file.label}`);
    } catch (error) {
      if (!(error instanceof CopalError)) throw error;
    }
  }
}
