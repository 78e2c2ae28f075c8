import { join } from "node:path";
import type { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { Disk } from "./syntax/source.ts";

export interface Deployed {
  readonly name: string;
  readonly path: string;
  readonly isDirectory: boolean;
}

const ARCHIVE = /\.(war|zip)$/i;
const VERSIONED = /^(.+)-(\d+(?:\.[^-]*)?)$/;

/** The folders and archives that a `host-deploy` or `web-app-deploy` finds. An archive beats a folder of its name. */
export function deployedBy(setting: Setting, block: Block, base: string, disk: Disk): Deployed[] {
  const directories = block.all("path", "expand-directory", "expand-path", "archive-directory", "archive-path");
  if (directories.length === 0 && !setting.written) block.need(setting, "path");
  const paths = new Set((directories.length > 0 ? directories : [setting]).map((directory) => directory.path(base)));
  const found = [...paths].flatMap((directory) =>
    disk
      .entries(directory)
      .filter(({ name, isDirectory }) =>
        isDirectory ? !/^(WEB-INF|META-INF|__MACOSX|lost\+found)$/i.test(name) : ARCHIVE.test(name),
      )
      .map(({ name, isDirectory }) => ({
        name: isDirectory ? name : name.replace(ARCHIVE, ""),
        path: join(directory, name),
        isDirectory,
      })),
  );
  found.sort((a, b) => Number(b.isDirectory) - Number(a.isDirectory));
  return [...new Map(found.map((entry) => [entry.name, entry])).values()];
}

/** The context path of each web-app in a deploy directory, and its folder or archive. */
export function webAppsDeployedBy(setting: Setting, block: Block, base: string, disk: Disk): Map<string, string> {
  const prefix = block.text("url-prefix") ?? "";
  const isVersioned = block.all("versioning", "multiversion-routing").some((flag) => flag.flag());
  const entries = deployedBy(setting, block, base, disk).map(({ name, path }) => {
    const [, stem = name, version = ""] = (isVersioned && VERSIONED.exec(name)) || [];
    return { id: contextPathOf(`${prefix}/${/^root$/i.test(stem) ? "" : stem}`), version, path };
  });
  entries.sort((a, b) => compareVersions(a.version, b.version));
  return new Map(entries.map(({ id, path }) => [id, path]));
}

/** Runs of digits compare as numbers, so 1.10 is above 1.9. */
function compareVersions(a: string, b: string): number {
  const padded = (version: string): string => version.replace(/\d+/g, (digits) => digits.padStart(32, "0"));
  return Number(padded(a) > padded(b)) - Number(padded(a) < padded(b));
}

export function contextPathOf(id: string): string {
  return `/${id.split("/").filter(Boolean).join("/")}`;
}
