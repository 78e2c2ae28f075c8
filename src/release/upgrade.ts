import { readFileSync } from "node:fs";
import { childElement, childElements, settingOf, textOf, type XmlElement } from "../xml/element.ts";
import { replaceFile } from "./durable.ts";
import type { Finding } from "./releases.ts";
import { XmlDocument } from "./xml-edit.ts";

/** Rewrites the imports that findings point at, to name the newer interface. Gives a way to put the files back. */
export async function upgradeImports(findings: readonly Finding[]): Promise<() => Promise<void>> {
  const originals = new Map<string, Uint8Array>();
  const edited = new Map<string, Uint8Array>();
  for (const [file, inFile] of Map.groupBy(findings, (finding) => finding.file)) {
    const document = new XmlDocument(readFileSync(file), file);
    originals.set(file, document.bytes);
    // From the bottom up, since an edit may move the lines below it.
    const distinct = new Map(inFile.map((finding) => [`${finding.line} ${finding.import}`, finding]));
    for (const finding of [...distinct.values()].sort((a, b) => (b.line ?? 0) - (a.line ?? 0)))
      upgrade(document, finding);
    edited.set(file, document.bytes);
  }
  const writeAll = async (files: Map<string, Uint8Array>): Promise<void> => {
    for (const [file, bytes] of files) await replaceFile(file, bytes);
  };
  await writeAll(edited);
  return () => writeAll(originals);
}

function upgrade(document: XmlDocument, { import: basename, line, available }: Finding): void {
  if (!available) return;
  const writtenIn = (element: XmlElement): string | undefined =>
    textOf(element)
      .split(/[\n;]/)
      .map((text) => text.trim())
      .find((text) => text.split(",")[0]?.trim() === basename);
  const isNamedBy = (element: XmlElement): boolean =>
    (settingOf(element, "basename") ?? settingOf(element, "name")) === basename;
  const find = (): XmlElement | undefined =>
    descendants(document.root).find(
      (element) =>
        element.line === line && (isNamedBy(element) || writtenIn(element)) && !/^(base)?name$/.test(element.name),
    );

  const values = { interface: String(available.interface), build: `${available.build}+` };
  const found = find();
  if (found && !isNamedBy(found)) {
    document.replaceText(found, writtenIn(found) ?? "", [basename, values.interface, values.build].join(","));
    return;
  }
  for (const [name, value] of Object.entries(values)) {
    const element = find();
    if (element)
      document.set(
        element,
        childElement(element, `${name}s`) || element.attributes.has(`${name}s`) ? `${name}s` : name,
        value,
      );
  }
}

function descendants(element: XmlElement): XmlElement[] {
  return childElements(element).flatMap((child) => [child, ...descendants(child)]);
}
