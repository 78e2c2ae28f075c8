import { readFileSync } from "node:fs";
import * as v from "valibot";
import { CopalError } from "../problem.ts";
import { statOf } from "../volume/stamp.ts";
import { isSafeName } from "../volume/volume.ts";

export const FORMAT = 1;

const FILE = v.object({
  name: v.pipe(
    v.string(),
    v.check((name) => isSafeName(name.replace(/\/$/, ""))),
  ),
  hash: v.string(),
  size: v.number(),
  /** While the file on disk has this stamp, it is taken to have that hash. */
  stamp: v.string(),
});

const RECORD = v.object({
  format: v.literal(FORMAT),
  cluster: v.string(),
  release: v.number(),
  filesMark: v.string(),
  files: v.array(FILE),
});

/** The release that a resource root holds, and the files that the mirror put there for it. */
export type MirrorRecord = v.InferOutput<typeof RECORD>;
export type MirroredFile = v.InferOutput<typeof FILE>;

/** A damaged record counts as none: the files are then known again by their hashes. */
export function readRecord(path: string): MirrorRecord | undefined {
  if (!statOf(path)) return undefined;
  const { output: data } = v.safeParse(v.pipe(v.string(), v.parseJson()), readFileSync(path, "utf8"));
  if (v.is(v.object({ format: v.pipe(v.number(), v.gtValue(FORMAT)) }), data)) {
    const message = `The format is version ${data.format}, and this copal knows up to ${FORMAT}: upgrade copal`;
    throw new CopalError(message, { file: path });
  }
  return v.is(RECORD, data) ? data : undefined;
}

/** Stays the same through a rename, unlike a snapshot's stamps. What is not a file has "". */
export function lastingStampOf(path: string): string {
  const stats = statOf(path);
  return stats?.isFile() ? `${stats.ino}:${stats.size}:${stats.mtimeMs}` : "";
}

export function isFolderName(name: string): boolean {
  return name.endsWith("/");
}
