import { toHtml } from "../../languages/model/escape.ts";
import { html, Markup, rawOf } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { CopalError, type Location } from "../../problem.ts";
import { didYouMean } from "../../suggest.ts";
import type { MarkupSource } from "../definitions/markup-source.ts";
import type { Component } from "../model/component.ts";
import type { Page } from "../model/page.ts";
import type { Widget } from "../model/widget.ts";
import { expandEmptyElements, type Layout, layOut, locate, type Placeholder } from "./layout.ts";
import { withVariables } from "./templates.ts";

const HIDDEN = new Markup(" ");
const WRAPPER_END = "</span>\n";

/** Most pages expand to the same text every time, and then need no new scan. */
const lastLayouts = new WeakMap<MarkupSource, { html: string; name: string; isContainer: boolean; layout: Layout }>();

/** The pages being rendered, outermost first. */
const rendering: Page[] = [];

/** A page's HTML, between its `beforeOutput` and `afterOutput`. */
export function renderPage(page: Page, container?: { variables: Map<string, Value> }): string {
  if (rendering.includes(page)) throw new CopalError(`The page "${page.id}" contains itself`, page.definition.at);
  rendering.push(page);
  // A container that is no longer shown must not hold the page with an error that no one sees.
  page.embedded.length = 0;
  try {
    page.fire("beforeOutput");
    const { markup } = page.definition;
    const expanded = toHtml(expand(page, markup, container?.variables ?? page.variables()));
    const output = markup.hasPlaceholders ? assemble(page, expanded, container !== undefined) : expanded;
    page.fire("afterOutput");
    return output;
  } finally {
    rendering.pop();
  }
}

export interface ContainerRequest {
  readonly id: string;
  /** The page file's name, without `.xml`. */
  readonly name: string;
  readonly parent: Page;
  readonly variables?: Iterable<[Value, Value]>;
  readonly at?: Location;
}

/** Loads a container, and makes it part of its parent's form. */
export function embed({ id, name, parent, at }: ContainerRequest): Page {
  const page = parent.session.loadPage(id, { name, parent, at });
  if (!parent.embedded.includes(page)) parent.embedded.push(page);
  return page;
}

export function renderContainer(request: ContainerRequest): string {
  const { parent, variables = [] } = request;
  const page = embed(request);
  const merged = withVariables(page.variables(), variables);
  merged.set("page", page).set("pageID", page.get("id")).set("parent", parent);
  return renderPage(page, { variables: merged });
}

/** A widget's markup, in its wrapper unless it is inside a container. */
export function renderWidget(widget: Widget, isInContainer: boolean): Markup {
  if (!widget.isVisible) return HIDDEN;
  const content = expand(widget, widget.definition.type.markup, widget.variables());
  const start = wrapperOf(widget, isInContainer);
  return start === "" ? content : html`${new Markup(start)}${content}${new Markup(WRAPPER_END)}`;
}

export function requireWidget(page: Page, id: string, at?: () => Location): Widget {
  const widget = page.widgets.get(id);
  if (widget) return widget;
  throw new CopalError(describeMissingWidget(page.id, id, page.widgets.keys()), at?.());
}

export function describeMissingWidget(pageID: string, id: string, known: Iterable<string>): string {
  return `The page "${pageID}" has no widget "${id}".${didYouMean(id, known) || " Declare it in <widgets>."}`;
}

function assemble(page: Page, expanded: string, isContainer: boolean): string {
  let output = "";
  for (const part of layoutOf(page, expanded, isContainer)) {
    output += typeof part === "string" ? part : fill(page, part, isContainer);
  }
  return expandEmptyElements(output);
}

function fill(page: Page, placeholder: Placeholder, isInContainer: boolean): string {
  const at = (): Location => locate(page.definition.markup.source, placeholder.tag);
  const { id } = placeholder;
  if (placeholder.kind === "container") {
    return renderContainer({
      id,
      name: placeholder.href,
      parent: page,
      at: page.session.pages.has(id) ? undefined : at(),
    });
  }
  const widget = requireWidget(page, id, at);
  if (!widget.isVisible) return HIDDEN.raw;
  const content = toHtml(expand(widget, widget.definition.type.markup, widget.variables()));
  const start = wrapperOf(widget, isInContainer);
  return start === "" ? content : start + content + WRAPPER_END;
}

/** The tag that opens a widget's wrapper, or "" if it has none. */
function wrapperOf(widget: Widget, isInContainer: boolean): string {
  const id = Bun.escapeHTML(widget.id);
  if (rawOf(widget.ownText("raw")) === "true")
    return `<span class='widgetContainer' id='${id}' CONTENTEDITABLE='true'>`;
  return isInContainer ? "" : `<span class='widget' id='${id}'>`;
}

function expand(owner: Component, { source, isTemplate }: MarkupSource, variables: Map<string, Value>): Markup {
  return isTemplate ? owner.session.expand(source, variables) : new Markup(source.text);
}

function layoutOf(page: Page, expanded: string, isContainer: boolean): Layout {
  const { markup } = page.definition;
  const name = isContainer ? page.dotName : page.id;
  const last = lastLayouts.get(markup);
  if (last?.html === expanded && last.name === name && last.isContainer === isContainer) return last.layout;
  const id = Bun.escapeHTML(page.id);
  const dotName = isContainer ? ` containerDotname="${Bun.escapeHTML(name)}"` : "";
  const attributes = ` id="${id}" name="${id}" CONTENTEDITABLE="false"${dotName}`;
  const layout = layOut(expanded, { attributes, isContainer }, markup.source);
  lastLayouts.set(markup, { html: expanded, name, isContainer, layout });
  return layout;
}
