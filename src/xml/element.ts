import type { Location } from "../problem.ts";

/** An element is its own `Location`, so it can be handed straight to `Problems`. */
export interface XmlElement extends Location {
  /** The name without its prefix: `import` for `<resin:import>`. */
  readonly name: string;
  /** The prefix, or "". */
  readonly prefix: string;
  readonly line: number;
  /** Decoded values by name as written, in order. Namespace declarations are among them. */
  readonly attributes: ReadonlyMap<string, string>;
  /** Elements and decoded, untrimmed text. Text and CDATA that touch are one string; comments are gone. */
  readonly children: readonly (XmlElement | string)[];
  /** Offsets into the decoded source: the element is `start..end`, and its content `contentStart..contentEnd`. */
  readonly start: number;
  readonly contentStart: number;
  readonly contentEnd: number;
  readonly end: number;
  /** The line on which the content starts, for errors in embedded templates and scripts. */
  readonly contentLine: number;
}

export function childElements(parent: XmlElement, name?: string): XmlElement[] {
  return parent.children.filter(
    (child): child is XmlElement => typeof child !== "string" && (name === undefined || child.name === name),
  );
}

export function childElement(parent: XmlElement, name: string): XmlElement | undefined {
  return parent.children.find((child): child is XmlElement => typeof child !== "string" && child.name === name);
}

/** The element's own text, untrimmed. */
export function textOf(element: XmlElement): string {
  return element.children.filter((child) => typeof child === "string").join("");
}

/** A setting written as a child element or as an attribute, trimmed. */
export function settingOf(parent: XmlElement, name: string): string | undefined {
  const child = childElement(parent, name);
  return (child ? textOf(child) : parent.attributes.get(name))?.trim();
}

/** Dynamide's notion of true. */
export function isTruthy(text: string | undefined): boolean {
  return text !== undefined && /^(true|t|yes|y|1|on)$/i.test(text.trim());
}
