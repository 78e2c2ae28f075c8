import { posix } from "node:path";
import type { Source } from "../../languages/model/language.ts";
import { childElements, isTruthy, type XmlElement } from "../../xml/element.ts";
import type { Definitions } from "./definitions.ts";
import { contentOf, type XmlFile } from "./xml-file.ts";

/** An `htmlsrc` element. */
export interface MarkupSource {
  readonly source: Source;
  readonly isTemplate: boolean;
  readonly hasPlaceholders: boolean;
}

export function readMarkupSource(file: XmlFile, files: Definitions): MarkupSource {
  const all = childElements(file.root, "htmlsrc");
  const element = all.find((each) => each.attributes.get("browser") === "*") ?? all[0];
  if (!element) {
    return { source: { text: "", file: file.root.file, line: 1 }, isTemplate: false, hasPlaceholders: false };
  }
  const href = element.attributes.get("href");
  return {
    source: href ? files.requireSource(nameOf(href, file, files), element) : contentOf(element, file),
    isTemplate: isOn(element, "isWebMacro") && isOn(element, "isWebmacro"),
    hasPlaceholders: isOn(element, "isXHTML"),
  };
}

/** A name that is not on the search path may be relative to the file that holds it. */
function nameOf(href: string, { name }: XmlFile, files: Definitions): string {
  const beside = posix.join(posix.dirname(name), href);
  return !files.find(href) && files.find(beside) ? beside : href;
}

function isOn(element: XmlElement, flag: string): boolean {
  return isTruthy(element.attributes.get(flag) ?? "true");
}
