import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import type { Assembly } from "../assembly/assembly.ts";
import { Problems } from "../problem.ts";
import { isWithin, realPathOf } from "../volume/directory.ts";
import type { Volume, VolumeFile } from "../volume/volume.ts";
import { sha256Of } from "./durable.ts";

const VERSION_CONTROL =
  /^(\.(git|hg|svn|bzr|jj|cvs)(ignore|attributes|modules|keep|tags)?|\.github|\.gitlab-ci\.yml|CVS|_darcs)$/i;
const SECRETS = /^(\.env(rc|\..*)?|.*\.env|\.npmrc|\.netrc)$/i;
const LEFT_BY_TOOLS =
  /^(\.(idea|vscode|copal|DS_Store)|__MACOSX|Thumbs\.db|desktop\.ini|\.[_#].*|\..*\.(sw[a-p]|part)|.*~)$/i;
/** At the top of an assembly, these are what commands run in it have made. No server reads them there. */
const MADE_AT_TOP = /^(node_modules|\.?state|resource-root|[^/]*\.(zip|war))(\/|$)/i;

function isLeftOut(name: string): boolean {
  const isUnwanted = (segment: string): boolean =>
    [VERSION_CONTROL, SECRETS, LEFT_BY_TOOLS].some((it) => it.test(segment));
  return MADE_AT_TOP.test(name) || name.split("/").some(isUnwanted);
}

function allFiles(volume: Volume): Map<string, VolumeFile> {
  return new Map(volume.list().map((name) => [name, volume.file(name) as VolumeFile]));
}

/** The files of a release, by name. */
export function packableFiles(volume: Volume, problems: Problems): Map<string, VolumeFile> {
  if (volume.locator.kind !== "directory") return new Map([...allFiles(volume)].filter(([name]) => !isLeftOut(name)));
  const top = realPathOf(volume.describe("")) ?? "";
  const files = new Map<string, VolumeFile>();
  const visit = (folder: string, ancestors: readonly (string | undefined)[]): void => {
    for (const child of readdirSync(volume.describe(folder))) {
      const name = join(folder, child);
      const [file, real] = [volume.file(name), realPathOf(volume.describe(name))];
      // A link is no way around it.
      if (isLeftOut(name) || (real !== undefined && isWithin(real, top) && isLeftOut(relative(top, real)))) continue;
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
  visit("", [top]);
  return files;
}

/** The first file in which two copies of a build differ. How they are zipped does not count. */
export async function firstDifference(left: Assembly, right: Assembly): Promise<string | undefined> {
  const [ours, theirs] = [left, right].map(({ volume }) =>
    volume.locator.kind === "directory" ? packableFiles(volume, new Problems()) : allFiles(volume),
  );
  for (const name of new Set([...(ours?.keys() ?? []), ...(theirs?.keys() ?? [])])) {
    const [one, other] = [ours?.get(name), theirs?.get(name)];
    if (!one || !other || one.size !== other.size) return name;
    if ((await sha256Of(one.chunks())) !== (await sha256Of(other.chunks()))) return name;
  }
  return undefined;
}
