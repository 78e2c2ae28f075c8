import { parse, type TNode } from "txml/txml";
import { DEFAULT_LIMITS, type Limits, limitName } from "../limits.ts";
import { CopalError } from "../problem.ts";
import { decodeXml } from "./decode.ts";
import type { XmlElement } from "./element.ts";
import { type ScannedTag, Scanner } from "./scan.ts";

type XmlLimits = Pick<Limits, "xmlSize" | "xmlDepth">;

export interface XmlFile {
  readonly label: string;
  readonly size: number;
  bytes(): Uint8Array;
}

export interface XmlOptions {
  /** Accept Resin's laxities: unquoted values, attributes with no value, and stray text. */
  readonly lazy?: boolean;
  readonly limits?: XmlLimits;
}

/** The root element of a document. Throws a `CopalError` with the line of the first fault. */
export function parseXml(input: Uint8Array | string, file: string, options: XmlOptions = {}): XmlElement {
  const { lazy = false, limits = DEFAULT_LIMITS } = options;
  checkSize(input.length, file, limits);
  const source = typeof input === "string" ? input : decodeXml(input, file);
  const { plain, tags } = new Scanner(source, { file, lazy, maxDepth: limits.xmlDepth });
  const [root] = parse(plain, { selfClosingTags: [], keepWhitespace: true, decodeEntities: true });
  return elementOf(root as TNode, tags.values(), file);
}

/** As `parseXml`, but refuses a file that is too large before reading it. */
export function readXml(file: XmlFile, options: XmlOptions = {}): XmlElement {
  checkSize(file.size, file.label, options.limits ?? DEFAULT_LIMITS);
  return parseXml(file.bytes(), file.label, options);
}

function checkSize(size: number, file: string, { xmlSize }: XmlLimits): void {
  if (size <= xmlSize) return;
  throw new CopalError(`The file has ${size} bytes, over the ${limitName("xmlSize")} limit of ${xmlSize}`, { file });
}

/** txml's nodes and the scanner's tags are both in document order, so they pair up. */
function elementOf(node: TNode, tags: Iterator<ScannedTag>, file: string): XmlElement {
  const { name, attributeNames, ...position } = tags.next().value as ScannedTag;
  const children: (XmlElement | string)[] = [];
  for (const child of node.children) {
    if (typeof child !== "string") children.push(elementOf(child, tags, file));
    else if (typeof children.at(-1) === "string") children[children.length - 1] += child;
    else if (child !== "") children.push(child);
  }
  const colon = name.indexOf(":");
  return {
    name: name.slice(colon + 1),
    prefix: name.slice(0, Math.max(colon, 0)),
    attributes: new Map(attributeNames.map((attribute, index) => [attribute, node.attributes[`a${index}`] ?? ""])),
    children,
    file,
    ...position,
  };
}
