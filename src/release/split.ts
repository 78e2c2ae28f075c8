import { existsSync, readdirSync, readFileSync } from "node:fs";
import fs from "node:fs/promises";
import { join } from "node:path";
import { type Assembly, applicationNames } from "../assembly/assembly.ts";
import { checkedBasename } from "../assembly/identity.ts";
import { MANIFEST } from "../assembly/manifest.ts";
import { CopalError, type Problems } from "../problem.ts";
import { appElements, WEB_APPS } from "../routing/web-apps.ts";
import { didYouMean } from "../suggest.ts";
import { isWithin } from "../volume/directory.ts";
import { statOf } from "../volume/stamp.ts";
import { childElement, settingOf, textOf, type XmlElement } from "../xml/element.ts";
import { draftOf, renameSynced, replaceFile, writeSynced } from "./durable.ts";
import { packableFiles } from "./packable.ts";
import { element, XmlDocument } from "./xml-edit.ts";

export interface SplitRequest {
  /** An absolute path, where there is nothing yet. */
  readonly out: string;
  readonly basename: string;
  /** The application to split out. Without one, the resources become a library. */
  readonly application: string | undefined;
  /** Take it out of the source too. */
  readonly move: boolean;
}

/** Makes a new assembly of one application of another, or of its resources. */
export async function split(source: Assembly, request: SplitRequest, problems: Problems): Promise<void> {
  const { out, application, move } = request;
  const { volume } = source;
  const folder = application === undefined ? "resources" : `apps/${application}`;
  if (checkedBasename(request.basename) === source.basename)
    throw new CopalError("The new assembly needs a --basename of its own");
  if (existsSync(out) && readdirSync(out).length > 0)
    throw new CopalError("The folder is not empty: choose another --out", { file: out });
  if (isWithin(out, source.path))
    throw new CopalError("The new assembly cannot lie inside the old: choose another --out");
  if (move && volume.locator.kind !== "directory")
    throw new CopalError("Nothing can be moved out of an archive: leave out --move");
  if (!volume.isDirectory(folder)) {
    throw new CopalError(`There is no folder ${folder}.${didYouMean(application ?? "", applicationNames(source))}`, {
      file: source.path,
    });
  }

  const documentOf = (name: string): XmlDocument | undefined => {
    const file = volume.file(name);
    return file && new XmlDocument(file.bytes(), file.label);
  };
  const isOfApplication = (entry: XmlElement): boolean =>
    settingOf(entry, "APPNAME")?.replace(/\/$/, "") === application;
  const manifest = documentOf(MANIFEST) as XmlDocument;
  for (const [name, value] of Object.entries({ basename: request.basename, interface: "1", build: "1" })) {
    manifest.set(manifest.root, name, value);
  }
  const mappings = application === undefined ? undefined : documentOf(WEB_APPS);
  if (mappings) removeEntries(mappings, (entry) => !isOfApplication(entry));

  const draft = draftOf(out);
  await fs.rm(draft, { recursive: true, force: true });
  const wanted = [`${folder}/`, "resources/", "assemblies/"];
  const files = [...packableFiles(volume, problems)].filter(([name]) => {
    return (
      wanted.some((it) => name.startsWith(it)) || (source.monitor?.kind === "script" && name === source.monitor.script)
    );
  });
  for (const [name, file] of files) await writeSynced(join(draft, name), file.chunks());
  await writeSynced(join(draft, MANIFEST), manifest.bytes);
  if (mappings) await writeSynced(join(draft, WEB_APPS), mappings.bytes);
  await renameSynced(draft, out);
  if (!move) return;

  const remaining = documentOf(MANIFEST) as XmlDocument;
  remaining.set(remaining.root, "build", String(source.build + 1));
  if (application === undefined) importFirst(remaining, request.basename);
  await replaceFile(volume.describe(MANIFEST), remaining.bytes);
  if (mappings) {
    const others = new XmlDocument(readFileSync(volume.describe(WEB_APPS)), WEB_APPS);
    removeEntries(others, isOfApplication);
    await replaceFile(volume.describe(WEB_APPS), others.bytes);
  }
  // The folder itself moves, so that what a release leaves out, such as a .env, is not lost.
  await fs.cp(volume.describe(folder), join(out, folder), {
    recursive: true,
    force: false,
    filter: (_, to) => !statOf(to)?.isFile(),
  });
  await fs.rm(volume.describe(folder), { recursive: true });
}

function removeEntries(document: XmlDocument, isUnwanted: (entry: XmlElement) => boolean): void {
  const next = (): XmlElement | undefined => appElements(document.root).find(isUnwanted);
  for (let entry = next(); entry; entry = next()) document.remove(entry);
}

/** The resources came ahead of the assembly's imports, so their library does too. */
function importFirst(manifest: XmlDocument, basename: string): void {
  const entry = `<import>${element("basename", basename)}${element("interface", 1)}${element("build", "1+")}</import>`;
  const imports = childElement(manifest.root, "imports");
  if (!imports) manifest.append(manifest.root, ["<imports>", `\t${entry}`, "</imports>"]);
  else if (textOf(imports).trim() !== "") manifest.prepend(imports, `${basename},1,1+;`);
  else manifest.prepend(imports, entry);
}
