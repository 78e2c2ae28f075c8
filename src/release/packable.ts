import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Assembly } from "../assembly/assembly.ts";
import { Problems } from "../problem.ts";
import { realPathOf } from "../volume/directory.ts";
import type { Volume, VolumeFile } from "../volume/volume.ts";
import { sha256Of } from "./durable.ts";

/** Version control, secrets, and what editors and file managers leave behind. */
const LEFT_OUT =
  /^(\.(git|hg|svn|bzr|jj|cvsignore|idea|vscode|DS_Store|npmrc|netrc|copal)|\.(git|hg|bzr)(ignore|attributes|modules|keep|tags|hub|lab-ci\.yml)|\.env(rc|\..*)?|CVS|_darcs|__MACOSX|Thumbs\.db|desktop\.ini|\._.*|\.#.*|\..*\.(sw[a-p]|part)|.*~)$/i;
/** At the top of a folder, these are tools and their products. No server reads them there. */
const LEFT_OUT_AT_TOP = /^(node_modules|\.state|.*\.(zip|war))$/i;

/** The files of a release, by name. A folder gives all but its clutter, and an archive all that it holds. */
export function packableFiles(volume: Volume, problems: Problems): Map<string, VolumeFile> {
  if (volume.locator.kind !== "directory")
    return new Map(volume.list().map((name) => [name, volume.file(name) as VolumeFile]));
  const files = new Map<string, VolumeFile>();
  const visit = (folder: string, ancestors: readonly (string | undefined)[]): void => {
    for (const child of readdirSync(volume.describe(folder))) {
      if (LEFT_OUT.test(child) || (folder === "" && LEFT_OUT_AT_TOP.test(child))) continue;
      const name = join(folder, child);
      const [file, real] = [volume.file(name), realPathOf(volume.describe(name))];
      if (file && LEFT_OUT.test(real?.split("/").at(-1) ?? "")) continue;
      if (file) files.set(name.normalize(), file);
      else if (volume.isDirectory(name) && !ancestors.includes(real)) visit(name, [...ancestors, real]);
      else {
        const cause = child.includes("\\")
          ? "its name has a backslash"
          : "it is no file, or a link that leads nowhere, in a circle or out of the assembly";
        problems.warning({ file: volume.describe(name) }, `This is left out: ${cause}`);
      }
    }
  };
  visit("", [realPathOf(volume.describe(""))]);
  return files;
}

/** The first file in which two copies of a build differ. How they are zipped does not count. */
export async function firstDifference(left: Assembly, right: Assembly): Promise<string | undefined> {
  const [ours, theirs] = [left, right].map(({ volume }) => packableFiles(volume, new Problems()));
  for (const name of new Set([...(ours?.keys() ?? []), ...(theirs?.keys() ?? [])])) {
    const [one, other] = [ours?.get(name), theirs?.get(name)];
    if (!one || !other || one.size !== other.size) return name;
    if ((await sha256Of(one.chunks())) !== (await sha256Of(other.chunks()))) return name;
  }
  return undefined;
}
