import { readdirSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { isClutter } from "../assembly/assembly.ts";
import type { Problems } from "../problem.ts";
import { isWithin, realPathOf } from "../volume/directory.ts";
import { statOf } from "../volume/stamp.ts";
import { isSafeName } from "../volume/volume.ts";

/** The folders that hold assemblies and homes, as opposed to those that are, or lie in, an assembly. */
const LAYOUT_FOLDER = /^(assemblies\/|homes\/([^/]+\/(assemblies\/)?)?)?$/;
const VERSION_CONTROL = /^\.(git|hg|svn)$/;

/**
 * The files of a resource root and, with a slash at the end, its empty folders. A copy has no links, so one that the
 * server would refuse to follow is left out: copying its target would publish that.
 */
export function namesInRoot(root: string, problems: Problems, skipped: readonly string[] = []): string[] {
  const homes = realPathOf(join(root, "homes")) ?? join(root, "homes");
  const skippedPaths = new Set(skipped.map(realPathOf));

  const refusalOf = (name: string, real: string, above: readonly string[], assembly?: string): string | undefined => {
    if (!isSafeName(name)) return "a backslash cannot be in a name";
    if (above.includes(real)) return "it is a link to a folder above it";
    if (assembly !== undefined) return isWithin(real, assembly) ? undefined : "it is a link that leaves its assembly";
    const [, owner] = /^homes\/([^/]+)\//.exec(name) ?? [];
    const [home = owner] = relative(homes, real).split(sep);
    return owner && home !== owner && !home?.startsWith(".") ? "it is a link into another account's home" : undefined;
  };

  const visit = (folder: string, above: readonly string[], assembly?: string): string[] =>
    readdirSync(join(root, folder))
      .filter((entry) => !(assembly === undefined ? isClutter(entry) : VERSION_CONTROL.test(entry)))
      .sort()
      .flatMap((entry) => {
        const name = folder + entry;
        const path = join(root, name);
        const [real, stats] = [realPathOf(path), statOf(path)];
        if (real !== undefined && skippedPaths.has(real)) return [];
        const isPlain = real !== undefined && (stats?.isFile() || stats?.isDirectory());
        const refusal = isPlain ? refusalOf(name, real, above, assembly) : "it is neither a file nor a folder";
        if (refusal) problems.warning({ file: path }, `Left out: ${refusal}`);
        if (refusal || !isPlain) return [];
        if (stats?.isFile()) return [name];
        const inside = visit(
          `${name}/`,
          [...above, real],
          LAYOUT_FOLDER.test(`${name}/`) ? undefined : (assembly ?? real),
        );
        return inside.length > 0 ? inside : [`${name}/`];
      });

  return visit("", [realPathOf(root) ?? root]);
}
