import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { CopalError } from "../problem.ts";
import { isSafeName } from "../volume/volume.ts";

/** The folder of a resource root in which deploys keep their lock and journal. Every deploy changes its stamp. */
export const WORK_FOLDER = ".copal";
/** The folder in which a node of a cluster keeps the records of its mirror. */
export const MIRROR_FOLDER = ".cluster";
export const JOURNAL = `${WORK_FOLDER}/journal.json`;
export const JOURNAL_VERSION = 1;

const NAME = v.pipe(v.string(), v.check(isSafeName));
const SCHEMA = v.object({
  version: v.literal(JOURNAL_VERSION),
  /** Files that count as absent. */
  absent: v.array(NAME),
  /** Files that count as holding these bytes. */
  files: v.array(v.object({ name: NAME, base64: v.string() })),
  /** For the writer that finishes the change. */
  note: v.optional(v.unknown()),
});

/**
 * How a root is to be read while a change to several of its files is under way, or after one was cut short.
 * Replacing this one file takes readers from the old release to the new.
 */
export type Journal = v.InferOutput<typeof SCHEMA>;

export function readJournal(root: string): Journal | undefined {
  const file = join(root, JOURNAL);
  try {
    return v.parse(SCHEMA, JSON.parse(readFileSync(file, "utf8")));
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as ErrnoException).code ?? "")) return undefined;
    const advice = "If a newer copal wrote it, deploy once more with that one";
    throw new CopalError(`Cannot read the journal of an unfinished deploy. ${advice}`, { file }, { cause: error });
  }
}
