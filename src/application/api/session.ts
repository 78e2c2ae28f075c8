import { toRaw } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { DATA_METHODS } from "../datasources/session-methods.ts";
import { follow, lookUp, userOf } from "../model/lookup.ts";
import { textOfValue } from "../model/property.ts";
import type { Session } from "../model/session.ts";
import { XSLT_SESSION_METHODS } from "../xslt/api.ts";
import { method } from "./describe.ts";
import { dumpHtml, dumpText } from "./dump.ts";
import { resourceManagerOf } from "./resource-manager.ts";
import { FIELD_METHODS } from "./session-fields.ts";
import { PAGE_METHODS } from "./session-pages.ts";
import { TOOL_METHODS } from "./session-tools.ts";
import { WEB_METHODS } from "./session-web.ts";

function fieldsOf({ fields }: Session): [string, Value][] {
  return fields.names.map((name) => [name, fields.byKey(name)?.text]);
}

const close = method<Session>("(): void", "Ends the session after this request.", (self) => {
  self.isClosing = true;
});
const getResourceManager = method<Session>(
  "(): ContextNode",
  "The account's settings and URI mappings, as a tree.",
  (self) => resourceManagerOf(self.definitions),
);

export const SESSION_CLASS: ScriptClass = defineClass<Session>({
  name: "com.dynamide.Session",
  doc: "`session` and `application`: one visitor's instance of the application.",
  methods: {
    get: method(
      "(name: string): any",
      'A translation, application property, page, field, datasource, attribute or parameter; else "".',
      (self, name) => lookUp(self, toRaw(name)),
    ),
    getString: method("(name: string): string", "The same, as a string.", (self, name) =>
      textOfValue(lookUp(self, toRaw(name))),
    ),
    isValueTrue: method(
      "(name: string): boolean",
      "Whether that string is `true`, in any case.",
      (self, name) => toRaw(lookUp(self, toRaw(name))).toLowerCase() === "true",
    ),
    find: method(
      "(dottedName: string): any",
      "Follows `get` along a name such as `order.quantity.caption`. Null if a step is empty.",
      (self, name) => follow(self, toRaw(name)),
    ),
    getProperty: method(
      "(name: string): Property | null",
      "A property of application.xml, as an object.",
      (self, name) => self.properties.property(toRaw(name)) ?? null,
    ),
    getPropertyValue: method(
      "(name: string): any",
      "Its value, or null.",
      (self, name) => self.properties.value(toRaw(name)) ?? null,
    ),
    getPropertyStringValue: method("(name: string): string", "Its value as a string.", ({ properties }, name) =>
      textOfValue(properties.value(properties.spelling(toRaw(name)))),
    ),
    setProperty: method(
      "(name: string, value: unknown): void",
      "Sets a property for this session.",
      (self, name, value) => self.properties.set(toRaw(name), value),
    ),
    getSessionID: method("(): string", "The session's id. It is of no use without the visitor's cookie.", (self) =>
      lookUp(self, "SESSIONID"),
    ),
    getAppname: method("(): string", "The application's folder below `apps/`.", (self) => self.definitions.spec.name),
    getAccount: method("(): string", "The account that it runs in.", (self) => self.definitions.spec.account),
    getUSER: method("(): string", "Who signed in to the server, else what `setUSER` was given.", userOf),
    setUSER: method("(name: string): void", "Names the visitor. It grants nothing.", (self, name) => {
      self.user = textOfValue(name);
    }),
    getUSERAUTH: method("(): string", 'What `setUSERAUTH` was given, or "".', (self) =>
      textOfValue(self.store("internal").get("USERAUTH")),
    ),
    setUSERAUTH: method(
      "(proof: string): void",
      "Keeps an application's own proof of a login, in memory.",
      (self, proof) => {
        self.store("internal").set("USERAUTH", proof);
      },
    ),
    isPoolable: method("(): boolean", "Whether each request has a new session.", (self) => self.application.isPoolable),
    getTestMode: method(
      "(): boolean",
      "Whether `copal test` is running it.",
      (self) => self.program.settings.mode === "test",
    ),
    getPublishMode: method(
      "(): boolean",
      "Whether `copal publish` is running it.",
      (self) => self.program.settings.mode === "publish",
    ),
    getBatchMode: method("(): boolean", "Whether either is.", (self) => self.program.settings.mode !== "serve"),
    getDesignMode: method("(): boolean", "Always false.", () => false),
    getSubsession: method("(): Session | null", "Always null: no session can reach another.", () => null),
    findSession: method("(id: string): Session | null", "This session if the id is its own, else null.", (self, id) =>
      toRaw(id) === self.id ? self : null,
    ),
    dump: method("(): string", "Its fields, for a log.", (self) => dumpText(fieldsOf(self))),
    dumpHTML: method("(): Markup", "Its fields as a table.", (self) => dumpHtml(fieldsOf(self))),
    close,
    closeWhenRequestComplete: close,
    getResourceManager,
    getRootResourceManager: getResourceManager,
    ...FIELD_METHODS,
    ...PAGE_METHODS,
    ...WEB_METHODS,
    ...TOOL_METHODS,
    ...DATA_METHODS,
    ...XSLT_SESSION_METHODS,
  },
  toText: (self) => `Session of the application ${self.definitions.spec.name}`,
});
