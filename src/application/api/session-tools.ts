import { toBoolean, toRaw, toText } from "../../languages/model/convert.ts";
import { accepts } from "../../languages/model/dispatch.ts";
import type { MethodDescription } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import type { LogLevel } from "../../log.ts";
import type { XmlElement } from "../../xml/element.ts";
import { textOfValue } from "../model/property.ts";
import type { Session } from "../model/session.ts";
import { ELEMENT } from "../utilities/jdom.ts";
import { argument, type Methods, method } from "./describe.ts";
import { xmlOf } from "./xml-output.ts";

/** A new object of an allow-listed class, or one that stands for a class of static methods. */
function instanceOf(session: Session, name: string): Value {
  const scriptClass = session.program.findClass(name);
  if (scriptClass?.construct && accepts(scriptClass.construct, 0)) return scriptClass.construct.call(undefined);
  return scriptClass && scriptClass.staticMethods.size > 0 && scriptClass.methods.size === 0 ? { scriptClass } : null;
}

function utility(name: string): MethodDescription<Session> {
  return method("(): any", `The class \`${name}\`, for templates.`, (self) =>
    instanceOf(self, `com.dynamide.util.${name}`),
  );
}

function logger(level: LogLevel): MethodDescription<Session> {
  return method(
    "(message: unknown, cause?: unknown): void",
    `Writes to the server's log, as ${level}.`,
    (self, ...parts) => self.program.settings.log(level, parts.map(toRaw).join(": "), self.scripts.running),
  );
}

function storedIn(kind: "attributes" | "beans"): Record<"get" | "put", MethodDescription<Session>["call"]> {
  return {
    get: (self, name) => self.store(kind).get(toRaw(name)) ?? null,
    put: (self, name, value) => void self.store(kind).set(toRaw(name), value),
  };
}

const [attributes, beans] = [storedIn("attributes"), storedIn("beans")];
const loadClass = method<Session>("(name: string): any", "A new object of an available class, or null.", (self, name) =>
  instanceOf(self, toRaw(name)),
);
const print = method<Session>("(text: unknown): void", "Writes a line to the log.", (self, text) =>
  self.scripts.print(toText(text)),
);
const getFromCache = method<Session>(
  "(key: string, isShared?: boolean): any",
  "What `putInCache` kept, or null.",
  (self, key, isShared = false) =>
    (toBoolean(isShared) ? self.program.sharedCache.get(toRaw(key))?.value : self.store("cache").get(toRaw(key))) ??
    null,
);

/** Languages, logs, caches and helper classes. */
export const TOOL_METHODS: Methods<Session> = {
  getCurrentLanguageCode: method("(): string", "The visitor's language, such as `es`.", (self) => self.languageCode),
  getLanguageCodes: method(
    "(): string[]",
    "The languages that have translation files.",
    (self) => self.definitions.translations.codes,
  ),
  loadInternationalization: method(
    "(code: string): boolean",
    "Changes the language. False if it has no file, and the default language shows.",
    (self, code) => self.setLanguage(toRaw(code)),
  ),
  lookupInternationalizedValue: method(
    "(key: string): string | null",
    "A translation.",
    (self, key) => self.translate(toRaw(key)) ?? null,
  ),
  internationalize: method(
    "(key: string, fallback?: string): string",
    "A translation, else the fallback, else the key.",
    (self, key, fallback = key) => self.translate(toRaw(key)) ?? textOfValue(fallback),
  ),
  logDebug: logger("DEBUG"),
  logInfo: logger("INFO"),
  logWarn: logger("WARNING"),
  logError: logger("ERROR"),
  logHandlerProc: logger("DEBUG"),
  print,
  println: print,
  printStdOut: print,
  setStdoutEcho: method(
    "(echoes: boolean): void",
    "Changes nothing: what scripts print always goes to the log.",
    () => undefined,
  ),
  bindAttribute: method(
    "(name: string, value: unknown): void",
    "Keeps an object in the session's memory. Requests cannot set it.",
    attributes.put,
  ),
  getAttribute: method("(name: string): any", "What `bindAttribute` kept, or null.", attributes.get),
  addValueBean: method("(name: string, bean: unknown): void", "Keeps a table for the `datagrid` widget.", beans.put),
  getValueBean: method("(name: string): any", "What `addValueBean` kept, or null.", beans.get),
  putInCache: method(
    "(key: string, value: unknown, isShared?: boolean): any",
    "Keeps a value for this session or, if shared, for all until the next deploy.",
    (self, key, value, isShared = false) => {
      if (toBoolean(isShared)) self.program.sharedCache.set(toRaw(key), { value });
      else self.store("cache").set(toRaw(key), value);
      return value;
    },
  ),
  getFromCache,
  getContentFromCache: getFromCache,
  getTools: utility("Tools"),
  getStringTools: utility("StringTools"),
  getServletTools: utility("ServletTools"),
  getFileTools: utility("FileTools"),
  loadClass,
  loadWidetBean: loadClass,
  output: method("(element: Element): Markup", "An element of a `JDOMFile`, as XML.", (_, element) =>
    xmlOf(argument<{ element: XmlElement }>(element, ELEMENT).element),
  ),
  getTimestampLocale: method("(): string", "The time now, in UTC.", () => new Date().toUTCString()),
  getThreadID: method("(): string", 'Always "main": a session runs one request at a time.', () => "main"),
  getThreadGroupID: method("(): string", "The same as `getThreadID`.", () => "main"),
  getJobLog: method("(): any[]", "An empty list, since there are no background jobs.", () => []),
};
