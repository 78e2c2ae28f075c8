import { CopalError, type Location, type Problem, Problems } from "../../problem.ts";
import { childElement, childElements, isTruthy, type XmlElement } from "../../xml/element.ts";
import type { Definitions } from "./definitions.ts";
import { type Handlers, readHandlers } from "./handlers.ts";
import { type PropertyDefinitions, readProperties, settingIn } from "./property.ts";
import type { XmlFile } from "./xml-file.ts";

const DEFAULT_FIELDS_FILE = "fielddefs.xml";

export interface FieldDefinition {
  readonly properties: PropertyDefinitions;
  readonly isProtected: boolean;
}

export interface ApplicationDefinition {
  readonly properties: PropertyDefinitions;
  readonly handlers: Handlers;
  /** By upper-cased name. */
  readonly fields: ReadonlyMap<string, FieldDefinition>;
  /** The listed pages, in order, each with the place that lists it. */
  readonly pages: ReadonlyMap<string, Location>;
  /** "" if there are no pages. */
  readonly defaultPage: string;
  readonly isPoolable: boolean;
  readonly advancesPages: boolean;
  readonly defaultLanguage: string;
  /** Mistakes that do not stop the application from running. */
  readonly problems: readonly Problem[];
  readonly at: Location;
}

export function readApplication(file: XmlFile, definitions: Definitions): ApplicationDefinition {
  const { root } = file;
  const problems = new Problems();
  const properties = readProperties(root, file, definitions);
  const list = childElement(root, "pages");
  const pages = new Map<string, Location>();
  let defaultPage = list?.attributes.get("default") ?? "";
  for (const element of list ? childElements(list, "page") : []) {
    const id = element.attributes.get("name")?.trim();
    if (!id) throw new CopalError('A <page> needs a name, as in <page name="order"/>', element);
    pages.set(id, { file: element.file, line: element.line });
    if (isTruthy(element.attributes.get("default"))) defaultPage = id;
  }
  return {
    properties,
    handlers: readHandlers(root),
    fields: readFields(file, definitions, problems),
    pages,
    defaultPage: defaultPage || (pages.keys().next().value ?? ""),
    isPoolable: isTruthy(settingIn(properties, "poolable")),
    advancesPages: isTruthy(settingIn(properties, "autoIncrementNextPage")),
    defaultLanguage: settingIn(properties, "defaultLanguage"),
    problems: problems.all,
    at: { file: root.file, line: root.line },
  };
}

function readFields(file: XmlFile, definitions: Definitions, problems: Problems): Map<string, FieldDefinition> {
  const element = childElement(file.root, "fields");
  const href = element?.attributes.get("href") ?? element?.attributes.get("filename");
  if (element && !href) {
    if (definitions.find(DEFAULT_FIELDS_FILE)) {
      problems.error(
        element,
        `${DEFAULT_FIELDS_FILE} is not read. Write <fields href="${DEFAULT_FIELDS_FILE}"/>, or remove it`,
      );
    }
    return fieldsOf(element, file, definitions);
  }
  if (element && childElement(element, "field")) {
    problems.error(element, `The fields written here are not read, since "${href}" is. Move them into that file`);
  }
  const name = href ?? DEFAULT_FIELDS_FILE;
  if (!definitions.find(name)) {
    if (element) problems.error(element, `The file of fields, "${name}", is not on the search path`);
    return new Map();
  }
  const included = definitions.require(name, element ?? file.root);
  return fieldsOf(included.root, included, definitions);
}

function fieldsOf(parent: XmlElement, file: XmlFile, definitions: Definitions): Map<string, FieldDefinition> {
  return new Map(
    childElements(parent, "field").map((element) => {
      const name = element.attributes.get("name")?.trim();
      if (!name) throw new CopalError('A <field> needs a name, as in <field name="quantity">', element);
      const properties = readProperties(element, file, definitions);
      const isProtected = isTruthy(element.attributes.get("protected") ?? settingIn(properties, "protected"));
      return [name.toUpperCase(), { properties, isProtected }];
    }),
  );
}
