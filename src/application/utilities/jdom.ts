import { rawArgument } from "../../languages/java/text.ts";
import { ScriptError } from "../../languages/model/errors.ts";
import { defineClass, type MethodDescription, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import { CopalError, describeError } from "../../problem.ts";
import { childElement, childElements, textOf, type XmlElement } from "../../xml/element.ts";
import { parseXml } from "../../xml/parse.ts";
import { method } from "../api/describe.ts";
import { currentSession } from "../model/current.ts";
import { readFile } from "./files.ts";
import { helper } from "./helper.ts";

interface XmlObject extends ScriptObject {
  readonly element: XmlElement;
}

function wrap(element: XmlElement | undefined, scriptClass = ELEMENT): XmlObject | null {
  return element ? { scriptClass, element } : null;
}

function load(name: Value): XmlElement {
  const bytes = readFile(name);
  try {
    return parseXml(bytes, rawArgument(name), { limits: currentSession().definitions.limits });
  } catch (cause) {
    if (!(cause instanceof CopalError)) throw cause;
    throw new ScriptError(describeError(cause), { javaClass: "org.jdom.JDOMException", cause });
  }
}

function childText(doc: string, tidy: (text: string) => string): MethodDescription<XmlObject> {
  return method("(name: string): string | null", doc, ({ element }, name) => {
    const child = childElement(element, rawArgument(name));
    return child ? tidy(textOf(child)) : null;
  });
}

export const ELEMENT: ScriptClass = defineClass<XmlObject>({
  name: "org.jdom.Element",
  doc: "An element of a `JDOMFile`. It cannot be changed.",
  methods: {
    getName: method("(): string", "Its name, without a prefix.", ({ element }) => element.name),
    getAttributeValue: method(
      "(name: string, fallback?: string): string | null",
      "An attribute, or else the fallback or null.",
      ({ element }, name, fallback = null) => element.attributes.get(rawArgument(name)) ?? fallback,
    ),
    getText: method("(): string", "Its own text.", ({ element }) => textOf(element)),
    getTextTrim: method("(): string", "Its own text, trimmed.", ({ element }) => textOf(element).trim()),
    getChild: method("(name: string): any", "The first child of that name, or null.", ({ element }, name) =>
      wrap(childElement(element, rawArgument(name))),
    ),
    getChildren: method("(name?: string): any[]", "Its child elements, or those of one name.", ({ element }, name) =>
      childElements(element, name === undefined ? name : rawArgument(name)).map((child) => wrap(child)),
    ),
    getChildText: childText("The text of the first child of that name, or null.", (text) => text),
    getChildTextTrim: childText("The same, trimmed.", (text) => text.trim()),
  },
  toText: ({ element }) => `[Element: <${element.name}/>]`,
});

export const JDOM_FILE: ScriptClass = defineClass<XmlObject>({
  name: "com.dynamide.JDOMFile",
  doc: "An XML file of the search path.",
  construct: helper("(owner: unknown, name: string): JDOMFile", "Reads the file.", (_, name) =>
    wrap(load(name), JDOM_FILE),
  ),
  methods: { getRootElement: method("(): any", "The outermost element.", ({ element }) => wrap(element)) },
  toText: ({ element }) => element.file,
});
