import { toBoolean, toRaw } from "../../languages/model/convert.ts";
import { LimitError } from "../../languages/model/errors.ts";
import { html, Markup, type Text } from "../../languages/model/markup.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import type { Component } from "../model/component.ts";
import { WIDGET_ELEMENT_CLASS, type WidgetElement } from "../model/datatypes.ts";
import type { Page, RegisteredAction } from "../model/page.ts";
import { textOfValue } from "../model/property.ts";
import { renderPage, renderWidget, requireWidget } from "../render/render.ts";
import { failureOf, fireErrorEvent } from "../request/errors.ts";
import { anchor, applicationUrl } from "../request/urls.ts";
import { encodeComponent } from "../url-encoding.ts";
import { COMPONENT_CLASS } from "./component.ts";
import { argument, method } from "./describe.ts";

export const REGISTER_ACTION = "(action: string, sender: Component, handler: string, input?: unknown): void";

export function registeredAction(sender: Value, handler: Value, input: Value): RegisteredAction {
  return { sender: argument<Component>(sender, COMPONENT_CLASS), handlerName: toRaw(handler), input: input ?? null };
}

/** A widget that fails here leaves a comment, or what `application_onWidgetError` returns, and the page goes on. */
function outputWidget(page: Page, id: Value): Text {
  const { session } = page;
  try {
    return renderWidget(requireWidget(page, toRaw(id)), false);
  } catch (error) {
    if (error instanceof LimitError) throw error;
    const failure = failureOf(error);
    session.program.settings.log("ERROR", `${failure.id}: ${failure.detail}`);
    const event = fireErrorEvent(session, "onWidgetError", error, failure);
    return event?.hasBody ? event.resultSrc : html`<!-- error ${failure.id} -->`;
  }
}

function createWidget(page: Page, element: Value, _makesID: Value, isKept: Value): Value {
  const { definition } = argument<WidgetElement>(element, WIDGET_ELEMENT_CLASS);
  const widget = page.session.definitions.widget(definition.element, definition.file);
  const id = widget.id || `widget${definition.element.start}`;
  return page.widgets.get(id) ?? page.createWidget(widget, id, toBoolean(isKept));
}

const getWidget = method<Page>(
  "(id: string): Widget | null",
  "One of its widgets.",
  (self, id) => self.widgets.get(toRaw(id)) ?? null,
);

export const PAGE_CLASS: ScriptClass = defineClass<Page>({
  name: "com.dynamide.Page",
  doc: "`$page`, and the sender of a page's events.",
  extends: COMPONENT_CLASS,
  implements: ["com.dynamide.Widget"],
  methods: {
    get: method(
      "(name: string): any",
      'A property, translated and expanded; else the widget with this id; else "".',
      (self, name) => self.get(toRaw(name)),
    ),
    getWidget,
    getWidgetByID: getWidget,
    getWidgets: method("(): Widget[]", "Its widgets, in the order of its file.", (self) => [...self.widgets.values()]),
    getFilename: method("(): string", "Its file's name on the search path.", (self) => `${self.definition.name}.xml`),
    registerAction: method(
      REGISTER_ACTION,
      "Runs the sender's handler for an action, in place of `onAction`. The first for an action stays.",
      (self, action, ...rest) => {
        self.actions.getOrInsert(toRaw(action), registeredAction(rest[0], rest[1], rest[2]));
      },
    ),
    link: method(
      "(parameters: string, text: Markup | string): Markup",
      "A link that submits this page.",
      (self, parameters, text) =>
        anchor(
          applicationUrl(self.session, textOfValue(parameters), "", `page=${encodeComponent(self.id)}`),
          "",
          textOfValue(text),
        ),
    ),
    outputPage: method("(): Markup", "Its HTML.", (self) => new Markup(renderPage(self))),
    outputWidget: method(
      "(id: string): Markup",
      "A widget's HTML. An error in it does not fail the page.",
      outputWidget,
    ),
    createWidgetFromElement: method(
      "(element: WidgetElement, makesID: boolean, isKept: boolean): Widget",
      "Makes the widget of a column, or gives the one that has its id.",
      createWidget,
    ),
    setPropertiesFromURL: method(
      "(): void",
      "Copies the request's parameters into the properties of their names.",
      ({ session, properties }) => {
        for (const [name, [value]] of session.visit.form.parameters) {
          if (value && name !== "type" && properties.has(name)) properties.set(name, value);
        }
      },
    ),
    getHandlerResult: method("(): HttpServletResponse", "The pending response.", (self) => self.session.visit.reply),
  },
});
