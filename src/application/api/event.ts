import { toBoolean, toInteger, toRaw } from "../../languages/model/convert.ts";
import { classOf } from "../../languages/model/dispatch.ts";
import { html, rawOf, type Text } from "../../languages/model/markup.ts";
import { defineClass, type FieldDescription, type ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { currentSession } from "../model/current.ts";
import { ScriptEvent } from "../model/event.ts";
import { textOfValue } from "../model/property.ts";
import { RESULT } from "../model/results.ts";
import { checkedStatus } from "../request/status.ts";
import { applicationUrl } from "../request/urls.ts";
import { encodeComponent } from "../url-encoding.ts";
import { accessorsOf, argument, type Methods, method } from "./describe.ts";
import { dumpHtml, dumpText } from "./dump.ts";
import { parameterMethods } from "./request.ts";
import { bytesOf } from "./upload.ts";

type Assignable = { [Name in keyof ScriptEvent]: ScriptEvent[Name] extends Value ? Name : never }[keyof ScriptEvent];

function member<Name extends Assignable>(
  name: Name,
  type: string,
  doc: string,
  convert: (value: Value) => ScriptEvent[Name],
): FieldDescription<ScriptEvent> {
  return {
    type,
    doc,
    get: (self) => self[name],
    set: (self, value) => {
      self[name] = convert(value);
    },
  };
}

const FIELDS: Readonly<Record<string, FieldDescription<ScriptEvent>>> = {
  name: { type: "string", doc: "The last part of the handler's name, such as `onAction`.", get: (self) => self.name },
  session: { type: "Session", doc: "The visitor's session.", get: (self) => self.session },
  sender: { type: "any", doc: "The session, page or widget that the event concerns.", get: (self) => self.sender },
  request: { type: "HttpServletRequest", doc: "The request.", get: (self) => self.session.visit },
  response: {
    type: "HttpServletResponse",
    doc: "The response's status and headers.",
    get: (self) => self.session.visit.reply,
  },
  currentPage: {
    type: "Page | null",
    doc: "The sender's page, else the submitted one.",
    get: (self) => self.currentPage,
  },
  action: member(
    "action",
    "string",
    "The `action` parameter, or the action of the button that was pressed.",
    textOfValue,
  ),
  currentPageID: member("currentPageID", "string", 'The id of the submitted page, or "".', textOfValue),
  nextPageID: member(
    "nextPageID",
    "string",
    "The page to show. `application_queryNextPage` may assign it.",
    textOfValue,
  ),
  inputObject: member("inputObject", "any", "What the caller passed.", (value) => value ?? null),
  outputObject: member("outputObject", "any", "What `call` returns.", (value) => value ?? null),
  resultSrc: member("resultSrc", "Markup | string", "The body that `returnSource` set.", textOfValue),
  resultCode: member("resultCode", "number", "`RC_ERROR` fails the request.", toInteger),
  resultAction: member("resultAction", "number", "One of the `RA_` constants.", toInteger),
  redirectURL: member("redirectURL", "string", "The URL that `sendRedirect` set.", textOfValue),
  prettyPrint: member("prettyPrint", "boolean", "Whether `<div/>` in returned HTML gets an end tag.", toBoolean),
  mimeType: member("mimeType", "string", "The type of the returned body.", (value) => rawOf(textOfValue(value))),
  evalErrorMsg: member("errorMessage", "string", "The same as `errorMessage`.", textOfValue),
  errorMessage: member("errorMessage", "string", "The body to send with a status that was set.", textOfValue),
};

function redirect(event: ScriptEvent, url: Text): void {
  event.redirectURL = url;
  event.resultAction = RESULT.RA_SEND_REDIRECT;
}

function returnStream(event: ScriptEvent, content: Value, type: Value): void {
  event.stream = bytesOf(content);
  event.mimeType = rawOf(textOfValue(type));
  event.resultAction = RESULT.RA_RETURN_STREAM;
}

/** Objects that could hold the event itself show only their class. */
function entriesOf(event: ScriptEvent): [string, Value][] {
  return Object.entries(FIELDS)
    .filter(([name]) => name !== "request" && name !== "response")
    .map(([name, field]) => [
      name,
      name.endsWith("Object") && field.get(event) !== null ? classOf(field.get(event)).name : field.get(event),
    ]);
}

const METHODS: Methods<ScriptEvent> = {
  returnSource: method(
    [
      "(body: Markup | string, type?: string): void",
      "(body: Markup | string, prettyPrint: boolean, type?: string): void",
    ],
    "Answers with this body in place of a page. The type is `text/html` unless given. The script goes on.",
    (self, body, ...options) => {
      const pretty =
        options.length === 2 || /^(true|false|[01])$/.test(toRaw(options[0])) ? options.shift() : undefined;
      if (pretty !== undefined) self.prettyPrint = toBoolean(pretty);
      if (options[0]) self.mimeType = toRaw(options[0]);
      self.resultSrc = textOfValue(body);
      self.resultAction = RESULT.RA_RETURN_SOURCE;
    },
  ),
  returnStream: method(
    "(content: Uint8Array | Upload, type?: string): void",
    "Answers with these bytes.",
    returnStream,
  ),
  returnFile: method(
    "(name: string, type?: string): void",
    "Answers with a file on the search path.",
    (self, name, type) =>
      returnStream(self, self.session.definitions.requireBytes(toRaw(name)), type ?? Bun.file(toRaw(name)).type),
  ),
  sendRedirect: method("(url: Markup | string): void", "Answers with a redirect. The script goes on.", (self, url) =>
    redirect(self, textOfValue(url)),
  ),
  sendRedirectToPage: method(
    "(pageID: string, action?: string, parameters?: string): void",
    "Redirects to a page of this application.",
    (self, id, action, more) => {
      const named = toRaw(action ?? "") === "" ? "" : `&action=${encodeComponent(toRaw(action))}`;
      const own = `next=${encodeComponent(toRaw(id))}${named}`;
      redirect(
        self,
        applicationUrl(self.session, textOfValue(more), self.session.visit.isPageFromPath ? "/" : "", own),
      );
    },
  ),
  jumpToPage: method("(pageID: string): void", "Shows this page next.", (self, id) => {
    self.nextPageID = textOfValue(id);
    self.resultAction = RESULT.RA_JUMP_TO_PAGE;
  }),
  setResponseCode: method("(status: number): void", "Sets the response's status.", (self, status) => {
    self.status = checkedStatus(toInteger(status));
  }),
  setResultsFrom: method("(other: ScriptEvent): void", "Takes over what a nested event answered.", (self, other) =>
    self.copyResults(argument<ScriptEvent>(other, EVENT_CLASS)),
  ),
  getDMAction: method("(): string", "The same as `action`.", (self) => self.action),
  print: method("(text: unknown): void", "Writes a line to the log.", (self, text) =>
    self.session.scripts.print(toRaw(text)),
  ),
  println: method("(text?: unknown): void", "The same as `print`.", (self, text = "") =>
    self.session.scripts.print(toRaw(text)),
  ),
  dump: method("(): string", "Its members, for a log.", (self) => dumpText(entriesOf(self))),
  dumpHTML: method("(): Markup", "Its members as a table.", (self) => dumpHtml(entriesOf(self))),
};

export const EVENT_CLASS: ScriptClass = defineClass<ScriptEvent>({
  name: "com.dynamide.event.ScriptEvent",
  doc: "`event`: what a handler is told, and what it answers.",
  construct: method("(): ScriptEvent", "An event that nothing fired.", () => new ScriptEvent(currentSession(), null)),
  fields: FIELDS,
  constants: RESULT,
  methods: { ...accessorsOf(FIELDS), ...parameterMethods<ScriptEvent>((self) => self.session.visit), ...METHODS },
  toText: (self) => html`ScriptEvent[${dumpText(entriesOf(self))}]`,
});
