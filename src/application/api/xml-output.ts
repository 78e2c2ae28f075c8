import { Markup } from "../../languages/model/markup.ts";
import type { XmlElement } from "../../xml/element.ts";

const REFERENCES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** An element of an author's file, as XML. */
export function xmlOf(element: XmlElement): Markup {
  return new Markup(written(element));
}

function written(node: XmlElement | string): string {
  if (typeof node === "string") return escaped(node, /[&<>]/g);
  const name = node.prefix ? `${node.prefix}:${node.name}` : node.name;
  const attributes = [...node.attributes].map(([key, value]) => ` ${key}="${escaped(value, /[&<"]/g)}"`).join("");
  const content = node.children.map(written).join("");
  return content === "" ? `<${name}${attributes}/>` : `<${name}${attributes}>${content}</${name}>`;
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (character) => REFERENCES[character] ?? character);
}
