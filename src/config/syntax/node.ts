import type { Location } from "../../problem.ts";
import { childElements, textOf, type XmlElement } from "../../xml/element.ts";

/** A key with a value and further keys. An attribute and a child element give the same node. */
export interface Node {
  /** Without a prefix, but for directives (`resin:import`) and Java beans (`mylib:MyBean`). */
  readonly name: string;
  /** Trimmed, with `${...}` still in it. */
  readonly text: string;
  readonly children: readonly Node[];
  readonly at: Location;
}

const DIRECTIVES = new Set(["import", "include", "if", "choose", "when", "otherwise", "set", "properties"]);
const RESIN_NAMESPACE = /caucho\.com\/ns\/resin|^urn:java:com\.caucho\.(resin|rewrite|security)$/;

export function nodeOf(element: XmlElement, inScope: (prefix: string) => string = () => ""): Node {
  const at = { file: element.file, line: element.line };
  const namespaceOf = (prefix: string): string => element.attributes.get(`xmlns:${prefix}`) ?? inScope(prefix);
  const attributes = [...element.attributes]
    .filter(([name]) => !/^(xmlns(:|$)|xsi:|xml:)/.test(name))
    .map(([name, value]) => ({ name, text: value.trim(), children: [], at }));
  return {
    name: nameOf(element, element.prefix && namespaceOf(element.prefix)),
    text: textOf(element).trim(),
    children: [...attributes, ...childElements(element).map((child) => nodeOf(child, namespaceOf))],
    at,
  };
}

function nameOf({ prefix, name }: XmlElement, namespace: string): string {
  if (prefix === "resin" || RESIN_NAMESPACE.test(namespace)) return DIRECTIVES.has(name) ? `resin:${name}` : name;
  return namespace.startsWith("urn:java:") ? `${prefix}:${name}` : name;
}

/** The content of an element after that of its defaults, with the defaults' `prologue` blocks first of all. */
export function afterDefaults(defaults: readonly Node[], own: readonly Node[]): Node[] {
  const inherited = defaults.flatMap((node) => node.children);
  const isPrologue = (node: Node): boolean => node.name === "prologue";
  return [...inherited.filter(isPrologue), ...inherited.filter((node) => !isPrologue(node)), ...own];
}
