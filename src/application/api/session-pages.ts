import { toRaw } from "../../languages/model/convert.ts";
import { Markup } from "../../languages/model/markup.ts";
import type { Value, ValueMap } from "../../languages/model/value.ts";
import { tidyName } from "../definitions/definitions.ts";
import type { Handler } from "../definitions/handlers.ts";
import type { Component } from "../model/component.ts";
import type { Page } from "../model/page.ts";
import { textOfValue } from "../model/property.ts";
import type { Session } from "../model/session.ts";
import { renderContainer } from "../render/render.ts";
import { expandText, withVariables } from "../render/templates.ts";
import { applicationUrl } from "../request/urls.ts";
import { encodeComponent } from "../url-encoding.ts";
import { COMPONENT_CLASS, fireByName } from "./component.ts";
import { argument, illegalArgument, type Methods, method } from "./describe.ts";
import { PAGE_CLASS, REGISTER_ACTION, registeredAction } from "./page.ts";

function mapIn(args: readonly Value[]): ValueMap {
  return args.find((each) => each instanceof Map) ?? new Map();
}

function loadDialog(session: Session, id: Value, name: Value): Page {
  return session.loadPage(toRaw(id), { name: tidyName(toRaw(name)) });
}

function handlerNamed({ application: { handlers } }: Session, name: Value): Handler | undefined {
  return handlers.get(toRaw(name)) ?? handlers.get(`application_${toRaw(name)}`);
}

function fireApplicationEvent(session: Session, name: Value, action: Value, inputObject: Value = null): Value {
  return session.scripts.fire(handlerNamed(session, name), session, { action: textOfValue(action), inputObject });
}

const loadPage = method<Session>(
  "(id: string): Page",
  "A page, loaded from `<id>.xml` if need be. Requests may name it from then on.",
  (self, id) => self.loadPage(toRaw(id)),
);
const dialogUrl = method<Session>(
  "(id: string, name: string, parameters?: string): Markup",
  "Loads a dialog, and gives its URL.",
  (self, id, name, parameters) =>
    applicationUrl(self, textOfValue(parameters), "/", `next=${encodeComponent(loadDialog(self, id, name).id)}`),
);

export const PAGE_METHODS: Methods<Session> = {
  loadPage,
  getPageByID: loadPage,
  findPageByID: method(
    "(id: string): Page | null",
    "A page that is listed or loaded.",
    (self, id) => self.findPage(toRaw(id)) ?? null,
  ),
  getPages: method("(): string[]", "The ids of the listed pages.", (self) => [...self.application.pages.keys()]),
  getVisitedPages: method(
    "(): string[]",
    "The ids of the pages that were shown, in the order of first visits.",
    (self) => [...self.visitedPages],
  ),
  getVisitedPagesCount: method("(): number", "How many pages were shown.", (self) => self.visitedPages.length),
  getCurrentPageID: method(
    "(): string",
    "The id of the page that was last shown or submitted.",
    (self) => self.currentPageID,
  ),
  isBeforeFirstPage: method("(): boolean", "Whether no page was shown yet.", (self) => self.visitedPages.length === 0),
  findOrCreateDialog: method(
    "(id: string, name: string): Page",
    "Loads `<name>.xml` as the page with this id.",
    loadDialog,
  ),
  findOrCreateDialogURL: dialogUrl,
  createDialogURL: dialogUrl,
  expandContainer: method(
    "(id: string, name: string, variables: Record<string, unknown> | null, parent: Page): Markup",
    "The body of the page `<name>.xml`, embedded in another.",
    (_, id, name, variables, parent) => {
      const request = { id: toRaw(id), name: toRaw(name), variables: mapIn([variables]) };
      return new Markup(renderContainer({ ...request, parent: argument<Page>(parent, PAGE_CLASS) }));
    },
  ),
  expand: method(
    "(template: Markup | string): Markup",
    "Expands a template. Only markup is template code: text stays as it is.",
    (self, text) => expandText(self, text, self.variables(), "expand"),
  ),
  expandTemplate: method(
    [
      "(variables: Record<string, unknown> | null, template: Markup | string, label?: string): Markup",
      "(template: Markup | string, label?: string, variables?: Record<string, unknown>): Markup",
    ],
    "Expands a template with more variables. The label names it in errors.",
    (self, ...args) => {
      const [text, label = "expandTemplate"] = args[0] === null || args[0] instanceof Map ? args.slice(1) : args;
      return expandText(self, text, withVariables(self.variables(), mapIn(args)), toRaw(label));
    },
  ),
  expandResource: method(
    "(name: string, variables?: Record<string, unknown>): Markup",
    "Expands a template file on the search path.",
    (self, name, variables) =>
      self.expand(
        self.definitions.requireSource(toRaw(name), undefined),
        withVariables(self.variables(), mapIn([variables])),
      ),
  ),
  registerSubmitAction: method(
    "(parameter: string, action: string): void",
    "Makes a parameter a submit button with this action.",
    (self, name, action) => {
      self.submitActions.set(toRaw(name).toLowerCase(), textOfValue(action));
    },
  ),
  registerAction: method(
    REGISTER_ACTION,
    "Runs the sender's handler when the submit button of this name is pressed.",
    (self, name, sender, handler, input) => {
      self.clickActions.set(toRaw(name).toLowerCase(), registeredAction(sender, handler, input));
    },
  ),
  fireApplicationEvent: method(
    "(name: string, action?: string, input?: unknown): ScriptEvent",
    "Runs a handler of application.xml, if there is one.",
    fireApplicationEvent,
  ),
  call: method(
    "(name: string, input?: unknown): any",
    "Runs a handler of application.xml, and gives the `outputObject`.",
    (self, name, inputObject = null) => {
      const handler = handlerNamed(self, name);
      if (!handler) throw illegalArgument(`application.xml has no handler "${toRaw(name)}"`);
      return self.scripts.fire(handler, self, { action: self.visit.action, inputObject }).outputObject;
    },
  ),
  fireWidgetMethod: method(
    "(widget: Component, name: string, input?: unknown): ScriptEvent",
    "Runs a handler of a widget's type, if there is one.",
    (_, widget, name, input) => fireByName(argument<Component>(widget, COMPONENT_CLASS), name, input),
  ),
  fireWidgetImports: method(
    "(widget: Component, name: string): void",
    "Runs a handler of a widget's type once, as `onImport` is run.",
    (self, widget, name) => {
      const handler = argument<Component>(widget, COMPONENT_CLASS).callable(toRaw(name));
      if (handler) self.importOnce(handler, widget);
    },
  ),
};
