import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js";

export const SAMPLE_SOURCES = resolve(import.meta.dir, "../resource-root");

/** The folder of an assembly or a web-app, at the start of a file's name. */
const ARCHIVED = /^(?:assemblies|homes\/[^/]+\/assemblies|webapps)\/[^/]+(?=\/)/;

/**
 * Makes `folder` a copy of the sample in which each assembly is a zip and each web-app a war, and gives the path of its
 * host mapping file. Other files in the folder are removed. A server that is running on it can go on.
 */
export async function zipSample(folder: string): Promise<string> {
  const files = new Map<string, Uint8Array>();
  for (const [source, names] of Map.groupBy(namesIn(SAMPLE_SOURCES), (name) => ARCHIVED.exec(name)?.[0])) {
    if (source === undefined) for (const name of names) files.set(name, readFileSync(join(SAMPLE_SOURCES, name)));
    else files.set(source + (source.startsWith("webapps/") ? ".war" : ".zip"), await zipOf(source));
  }
  for (const [name, bytes] of files) replace(join(folder, name), bytes);
  for (const name of namesIn(folder)) if (!files.has(name)) rmSync(join(folder, name), { force: true });
  return join(folder, "conf/resin.conf");
}

function namesIn(cwd: string): string[] {
  return [...new Bun.Glob("**").scanSync({ cwd })].sort();
}

async function zipOf(source: string): Promise<Uint8Array> {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, lastModDate: new Date(2000, 0) });
  const folder = join(SAMPLE_SOURCES, source);
  for (const name of namesIn(folder)) await writer.add(name, new Uint8ArrayReader(readFileSync(join(folder, name))));
  return await writer.close();
}

function replace(path: string, bytes: Uint8Array): void {
  const draft = join(dirname(path), `.draft-${process.pid}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, bytes);
  renameSync(draft, path);
}
