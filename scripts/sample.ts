import { mkdirSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Problems } from "../src/problem.ts";
import { packableFiles } from "../src/release/packable.ts";
import { writeZip } from "../src/release/zip-writer.ts";
import { DirectoryVolume } from "../src/volume/directory.ts";

export const SAMPLE_SOURCES = resolve(import.meta.dir, "../resource-root");

/** The folder of an assembly or a web-app, at the start of a file's name. */
const ARCHIVED = /^(?:assemblies|homes\/[^/]+\/assemblies|webapps)\/[^/]+(?=\/)/;

/**
 * Makes `folder` a copy of the sample in which each assembly is a zip and each web-app a war, and gives the path of its
 * host mapping file. Other files in the folder are removed.
 */
export async function zipSample(folder: string): Promise<string> {
  const sources = new Set(namesIn(SAMPLE_SOURCES).map((name) => ARCHIVED.exec(name)?.[0] ?? name));
  const written = new Set<string>();
  for (const source of sources) {
    const isFolder = statSync(join(SAMPLE_SOURCES, source)).isDirectory();
    const name = isFolder ? source + (source.startsWith("webapps/") ? ".war" : ".zip") : source;
    const [from, to] = [join(SAMPLE_SOURCES, source), join(folder, name)];
    mkdirSync(dirname(to), { recursive: true });
    if (isFolder) await writeZip(to, packableFiles(new DirectoryVolume(from), new Problems()));
    else await Bun.write(to, Bun.file(from));
    written.add(name);
  }
  for (const name of namesIn(folder)) if (!written.has(name)) rmSync(join(folder, name), { force: true });
  return join(folder, "conf/resin.conf");
}

function namesIn(cwd: string): string[] {
  return [...new Bun.Glob("**").scanSync({ cwd })];
}
