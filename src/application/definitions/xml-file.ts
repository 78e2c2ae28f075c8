import type { Source } from "../../languages/model/language.ts";
import type { Location } from "../../problem.ts";
import { textOf, type XmlElement } from "../../xml/element.ts";

export interface XmlFile {
  /** On the search path. */
  readonly name: string;
  readonly root: XmlElement;
  readonly text: string;
}

/** How a definition reads the files that it names. Each throws a `CopalError`, at the place that named the file. */
export interface XmlFiles {
  require(name: string, at: Location): XmlFile;
  requireSource(name: string, at: Location): Source;
}

export function sourceOf(element: XmlElement): Source {
  return { text: textOf(element), file: element.file, line: element.contentLine };
}

/** An element's text or, if it holds elements, its markup as written. */
export function contentOf(element: XmlElement, file: XmlFile): Source {
  if (element.children.every((child) => typeof child === "string")) return sourceOf(element);
  const text = file.text.slice(element.contentStart, element.contentEnd).replace(/<!\[CDATA\[(.*?)\]\]>/gs, "$1");
  return { text, file: element.file, line: element.contentLine };
}
