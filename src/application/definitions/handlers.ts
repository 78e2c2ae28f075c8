import type { LanguageName } from "../../languages/languages.ts";
import type { Source } from "../../languages/model/language.ts";
import { childElements, type XmlElement } from "../../xml/element.ts";
import { sourceOf } from "./xml-file.ts";

/** An `event` element. */
export interface Handler {
  readonly name: string;
  readonly language: LanguageName;
  readonly source: Source;
}

export type Handlers = ReadonlyMap<string, Handler>;

/** Of two handlers with one name, the first counts. */
export function readHandlers(root: XmlElement): Handlers {
  const handlers = new Map<string, Handler>();
  for (const element of childElements(root, "event")) {
    const name = element.attributes.get("name")?.trim() ?? "";
    const language = languageNamed(element.attributes.get("language") ?? "");
    if (!handlers.has(name)) handlers.set(name, { name, language, source: sourceOf(element) });
  }
  return handlers;
}

export function languageNamed(written: string): LanguageName {
  if (/^\s*tcl/i.test(written)) return "tcl";
  if (/^\s*(javascript|js\s*$)/i.test(written)) return "javascript";
  return /^\s*(typescript|ts\s*$)/i.test(written) ? "typescript" : "beanshell";
}
