import { CopalError, type Location } from "../../problem.ts";
import { childElements, type XmlElement } from "../../xml/element.ts";
import type { Definitions } from "./definitions.ts";
import { type Handlers, readHandlers } from "./handlers.ts";
import { type MarkupSource, readMarkupSource } from "./markup-source.ts";
import { type PropertyDefinitions, readProperties, settingIn } from "./property.ts";
import type { XmlFile } from "./xml-file.ts";

/** A widget type or a page type. A page type lends only its properties. */
export interface TypeDefinition {
  readonly name: string;
  /** What the names of its handlers start with. */
  readonly handlerPrefix: string;
  readonly properties: PropertyDefinitions;
  readonly handlers: Handlers;
  readonly markup: MarkupSource;
}

export interface WidgetDefinition {
  readonly id: string;
  readonly type: TypeDefinition;
  /** The type's, with the widget's own in their place. */
  readonly properties: PropertyDefinitions;
  /** The upper-cased name of its field ("" if unbound), unless that takes a template or a datasource to find. */
  readonly fieldKey: string | undefined;
  readonly at: Location;
}

export interface PageDefinition {
  /** The file's name on the search path, without `.xml`. */
  readonly name: string;
  readonly type: TypeDefinition | undefined;
  readonly properties: PropertyDefinitions;
  readonly widgets: readonly WidgetDefinition[];
  readonly handlers: Handlers;
  /** What follows any `_` in a handler's name. Most events have no handler, and this says so without making a name. */
  readonly handlerEndings: ReadonlySet<string>;
  readonly markup: MarkupSource;
  readonly at: Location;
}

export function readType(name: string, file: XmlFile, definitions: Definitions): TypeDefinition {
  return {
    name,
    handlerPrefix: `${name.replace(/[./-]/g, "_")}_`,
    properties: readProperties(file.root, file, definitions),
    handlers: readHandlers(file.root),
    markup: readMarkupSource(file, definitions),
  };
}

export function readPage(name: string, file: XmlFile, definitions: Definitions): PageDefinition {
  const { root } = file;
  const own = readProperties(root, file, definitions);
  const typeName = settingIn(own, "type");
  const type = typeName ? definitions.type(typeName, own.get("type")?.at ?? root) : undefined;
  const widgets = new Map<string, WidgetDefinition>();
  for (const list of childElements(root, "widgets")) {
    const href = list.attributes.get("href");
    const included = href ? definitions.require(href, list) : undefined;
    for (const element of childElements(included?.root ?? list, "widget")) {
      const id = element.attributes.get("id");
      if (!id) throw new CopalError('A <widget> needs an id, as in <widget id="name">', element);
      if (!widgets.has(id)) widgets.set(id, readWidget(element, included ?? file, definitions));
    }
  }
  const handlers = readHandlers(root);
  const endings = [...handlers.keys()].flatMap((each) =>
    [...each.matchAll(/_(?=(.+))/g)].map((match) => match[1] ?? ""),
  );
  return {
    name,
    type,
    properties: new Map([...(type?.properties ?? []), ...own]),
    widgets: [...widgets.values()],
    handlers,
    handlerEndings: new Set(endings),
    markup: readMarkupSource(file, definitions),
    at: { file: root.file, line: root.line },
  };
}

export function readWidget(element: XmlElement, file: XmlFile, definitions: Definitions): WidgetDefinition {
  const id = element.attributes.get("id") ?? "";
  const own = readProperties(element, file, definitions);
  const typeName = settingIn(own, "type");
  if (!typeName) throw new CopalError(`The widget "${id}" needs a property "type" with a value`, element);
  const type = definitions.type(typeName, own.get("type")?.at ?? element);
  const properties = new Map([...type.properties, ...own]);
  const field = properties.get("field")?.value;
  const isFixed = !settingIn(properties, "datasource") && (!field || (field.kind === "text" && !field.template));
  const fieldKey = isFixed ? settingIn(properties, "field").toUpperCase() : undefined;
  return { id, type, properties, fieldKey, at: { file: element.file, line: element.line } };
}
