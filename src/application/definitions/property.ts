import { interned } from "../../languages/model/intern.ts";
import type { Source } from "../../languages/model/language.ts";
import { Markup } from "../../languages/model/markup.ts";
import { CopalError, type Location } from "../../problem.ts";
import { didYouMean } from "../../suggest.ts";
import { childElement, childElements, textOf, type XmlElement } from "../../xml/element.ts";
import { contentOf, sourceOf, type XmlFile, type XmlFiles } from "./xml-file.ts";

/** What an author wrote. It has a `template` if reading it means expanding it. */
export interface TextDefinition {
  readonly kind: "text";
  readonly text: Markup;
  readonly template?: Source;
}

/** A value with named members, such as a caption or a link. A plain item of an enumeration has the one member `value`. */
export interface RecordDefinition {
  readonly kind: "record";
  readonly datatype: string;
  readonly members: ReadonlyMap<string, TextDefinition>;
  readonly widget?: { readonly element: XmlElement; readonly file: XmlFile };
}

export interface EnumerationDefinition {
  readonly kind: "enumeration";
  readonly items: readonly RecordDefinition[];
  readonly defaultIndex: number;
  /** A script that gives the items. */
  readonly live?: Source;
}

export type ValueDefinition = TextDefinition | RecordDefinition | EnumerationDefinition;

export interface PropertyDefinition {
  readonly name: string;
  /** Without its package. */
  readonly datatype: string;
  readonly value: ValueDefinition | undefined;
  /** Other children, such as `helpTip`. */
  readonly notes: ReadonlyMap<string, Markup>;
  readonly at: Location;
}

export type PropertyDefinitions = ReadonlyMap<string, PropertyDefinition>;

const EXPANDED = ["WebmacroDatatype", "ServerSideEvent"];
const ENUMERATIONS = ["Enumeration", "EnumeratedDatatype", "LiveEnumeratedDatatype"];
const EXPANDED_RECORDS = ["Caption", "Link"];
const RECORDS = [...EXPANDED_RECORDS, "ColumnDatatype", "Version", "PublishParamsDatatype", "WidgetDatatype"];
const TEXTS = ["String", "StringDatatype", "FieldDatatype", "IDatasourceDatatype", "HTMLDatatype", "Date"];
const SCALARS = ["boolean", "Boolean", "BooleanDatatype", "SloppyBooleanDatatype", "int", "Integer", "IntegerDatatype"];
const DATATYPES = new Set([...EXPANDED, ...ENUMERATIONS, ...RECORDS, ...TEXTS, ...SCALARS]);

/** The `property` children of an element, directly or inside `properties`. Of two with one name, the last counts. */
export function readProperties(owner: XmlElement, file: XmlFile, files: XmlFiles): Map<string, PropertyDefinition> {
  const properties = new Map<string, PropertyDefinition>();
  for (const parent of [owner, ...childElements(owner, "properties")]) {
    for (const element of childElements(parent, "property")) {
      const href = element.attributes.get("href");
      const included = href ? files.require(href, element) : undefined;
      const property = readProperty(included?.root ?? element, included ?? file);
      properties.set(interned(property.name), property);
    }
  }
  return properties;
}

/** A property that is a setting, such as `type`: its text, trimmed. */
export function settingIn(properties: PropertyDefinitions, name: string): string {
  const value = properties.get(name)?.value;
  return value?.kind === "text" ? value.text.raw.trim() : "";
}

function readProperty(element: XmlElement, file: XmlFile): PropertyDefinition {
  const datatype = element.attributes.get("name") === "publishParams" ? "PublishParamsDatatype" : datatypeOf(element);
  const valueElement = childElement(element, "value") ?? childElement(element, "defaultValue");
  const notes = new Map(childElements(element).map((child) => [child.name, new Markup(textOf(child))]));
  for (const [name, text] of element.attributes) if (!notes.has(name)) notes.set(name, new Markup(text));
  const script = childElement(element, "liveEvalString");
  const value =
    datatype === "LiveEnumeratedDatatype"
      ? { kind: "enumeration" as const, items: [], defaultIndex: 0, live: script && sourceOf(script) }
      : valueElement && readValue(valueElement, datatype, file);
  const at = { file: element.file, line: element.line };
  return { name: element.attributes.get("name") ?? "", datatype, value, notes, at };
}

function datatypeOf(element: XmlElement): string {
  const child = childElement(element, "datatype") ?? childElement(element, "dataType");
  const { attributes } = element;
  const written = (child ? textOf(child) : (attributes.get("datatype") ?? attributes.get("dataType")))?.trim();
  const datatype = written ? written.slice(written.lastIndexOf(".") + 1) : "String";
  if (DATATYPES.has(datatype) || written?.startsWith("java.")) return datatype;
  throw new CopalError(`There is no datatype "${written}".${didYouMean(datatype, DATATYPES)}`, child ?? element);
}

function readValue(element: XmlElement, datatype: string, file: XmlFile): ValueDefinition {
  const enumeration = childElement(element, "enumeration");
  if (enumeration || ENUMERATIONS.includes(datatype)) {
    return {
      kind: "enumeration",
      items: enumeration ? childElements(enumeration).map((item) => readItem(item, file)) : [],
      defaultIndex: Number.parseInt(enumeration?.attributes.get("defaultIndex") ?? "", 10) || 0,
    };
  }
  if (RECORDS.includes(datatype)) return readRecord(element, datatype, file);
  return readText(element, EXPANDED.includes(datatype), file);
}

function readItem(element: XmlElement, file: XmlFile): RecordDefinition {
  const datatype = datatypeOf(element);
  if (RECORDS.includes(datatype)) return readRecord(element, datatype, file);
  // Members say what an item is when its datatype is left out.
  if (childElement(element, "basename")) return readRecord(element, "Version", file);
  if (childElement(element, "href")) return readRecord(element, "Link", file);
  if (childElement(element, "key")) return readRecord(element, "Caption", file);
  const value = readText(element, EXPANDED.includes(datatype), file);
  return { kind: "record", datatype: "StringDatatype", members: new Map([["value", value]]) };
}

function readRecord(element: XmlElement, datatype: string, file: XmlFile): RecordDefinition {
  const isExpanded = EXPANDED_RECORDS.includes(datatype);
  const members = new Map(childElements(element).map((child) => [child.name, readText(child, isExpanded, file)]));
  const widget = childElement(element, "widget");
  return { kind: "record", datatype, members, widget: widget && { element: widget, file } };
}

function readText(element: XmlElement, isExpanded: boolean, file: XmlFile): TextDefinition {
  const source = contentOf(element, file);
  const template = isExpanded && /[$#\\]/.test(source.text) ? source : undefined;
  return { kind: "text", text: new Markup(source.text), template };
}
