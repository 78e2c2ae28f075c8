import type { Source } from "../../languages/model/language.ts";
import { childElements, isTruthy, type XmlElement } from "../../xml/element.ts";
import { contentOf, type XmlFile, type XmlFiles } from "./xml-file.ts";

/** An `htmlsrc` element. */
export interface MarkupSource {
  readonly source: Source;
  readonly isTemplate: boolean;
  readonly hasPlaceholders: boolean;
}

export function readMarkupSource(file: XmlFile, files: XmlFiles): MarkupSource {
  const all = childElements(file.root, "htmlsrc");
  const element = all.find((each) => each.attributes.get("browser") === "*") ?? all[0];
  if (!element) {
    return { source: { text: "", file: file.root.file, line: 1 }, isTemplate: false, hasPlaceholders: false };
  }
  const href = element.attributes.get("href");
  return {
    source: href ? files.requireSource(href, element) : contentOf(element, file),
    isTemplate: isOn(element, "isWebMacro") && isOn(element, "isWebmacro"),
    hasPlaceholders: isOn(element, "isXHTML"),
  };
}

function isOn(element: XmlElement, flag: string): boolean {
  return isTruthy(element.attributes.get(flag) ?? "true");
}
