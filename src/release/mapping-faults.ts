import type { Problem } from "../problem.ts";
import { homeFile } from "./merge.ts";
import type { Plan } from "./plan.ts";
import { refuseErrors } from "./review.ts";
import type { View } from "./view.ts";

/** The errors for which a mapping file, or an entry of it, was left unread. */
function faultsIn(view: View, names: readonly string[]): Problem[] {
  const paths = new Set(names.map((name) => view.root.files.describe(name)));
  return view.problems.filter(
    ({ severity, file, message }) =>
      severity === "error" && paths.has(file) && !/^Conflict|cannot be served as mapped/.test(message),
  );
}

/**
 * A running server goes on with the last good version of a broken mapping file, so no build that the file could name
 * is safe to take away. Unless `isStrict`, a file counts as read if any of its entries was.
 */
export function refuseUnreadMappings(view: View, owner: string | undefined, isStrict = false): void {
  const homes = (owner === undefined ? view.root.accounts : [owner]).map(homeFile);
  const read = new Set(isStrict ? [] : view.mounts.map(({ mapping }) => mapping.at.file));
  const faults = faultsIn(view, [view.globalFile, ...homes]).filter(({ file }) => !read.has(file));
  refuseErrors("conflict", "Mend the mapping file first: without it, the builds in use are not known", faults);
}

export function warnOfFaultyEdits({ before, editedFiles, notes }: Plan): void {
  for (const fault of faultsIn(before, editedFiles)) {
    notes.warning(
      fault,
      `${fault.message}. A server that ran before this fault keeps the file's last good version until it is mended`,
    );
  }
}
