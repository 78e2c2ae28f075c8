import { Cursor } from "../../languages/model/cursor.ts";
import { rawOf } from "../../languages/model/markup.ts";
import { parseTemplate } from "../../languages/webmacro/parse-block.ts";
import type { MarkupSource } from "../definitions/markup-source.ts";
import type { Page } from "../model/page.ts";
import { type Placeholder, placeholdersIn } from "../render/layout.ts";
import { type ContainerRequest, embed, renderWidget } from "../render/render.ts";
import { templateOf } from "../render/templates.ts";
import { CHECKBOX_PREFIX } from "./binding.ts";

const CONTAINER_TYPE = "com.dynamide.container";

/** `isCertain` unless it stands in a directive's block. */
type Place = Placeholder & { readonly isCertain: boolean };

const places = new WeakMap<MarkupSource, readonly Place[]>();

/** A session may be sent a form that it never showed: always if it is poolable, and otherwise if it is new. */
export function recallForm(page: Page): void {
  const { visit, application, fields } = page.session;
  const names = [...visit.form.parameters.keys()].map((name) =>
    (name.startsWith(CHECKBOX_PREFIX) ? name.slice(CHECKBOX_PREFIX.length) : name).toLowerCase(),
  );
  const hasAutomaticName = names.some((name) => name.includes("_"));
  const isForm = visit.request.method === "POST" || hasAutomaticName || names.some((name) => fields.find(name));
  if (isForm && page.embedded.length === 0) recallContainers(page, names, new Set([page]));
  if (application.isPoolable && hasAutomaticName) for (const each of page.family) recallWidgets(each, names);
}

/** Their validators must run too. One that a directive may leave out counts only if the request has an input of it. */
function recallContainers(page: Page, names: readonly string[], seen: Set<Page>): void {
  for (const place of placesIn(page.definition.markup)) {
    const container = containerAt(place, page);
    if (!container || !(place.isCertain || hasInputOf(container, names))) continue;
    const child = embed(container);
    if (!seen.has(child)) recallContainers(child, names, seen.add(child));
  }
}

function containerAt(place: Place, parent: Page): ContainerRequest | undefined {
  if (place.kind === "container") return { id: place.id, name: place.href, parent };
  const widget = parent.widgets.get(place.id);
  const name = widget?.type?.name === CONTAINER_TYPE && widget.isVisible ? rawOf(widget.get("pageName")) : "";
  return name === "" ? undefined : { id: name, name, parent };
}

function hasInputOf({ id, name, parent: { session } }: ContainerRequest, names: readonly string[]): boolean {
  if (names.some((each) => each.startsWith(`${id.toLowerCase()}_`))) return true;
  const widgets = session.definitions.find(`${name}.xml`) ? session.definitions.page(name, undefined).widgets : [];
  return widgets.some(({ fieldKey }) => fieldKey && names.includes(fieldKey.toLowerCase()));
}

/** Rendering the widgets that the request names registers their buttons and makes their fields. */
function recallWidgets(page: Page, names: readonly string[]): void {
  for (const widget of page.widgets.values()) {
    const container = rawOf(widget.ownText("pageName"));
    const prefix = container === "" || page.session.pages.has(container) ? undefined : `${container.toLowerCase()}_`;
    const isNamed = (name: string): boolean =>
      name === widget.automaticName.toLowerCase() || (prefix !== undefined && name.startsWith(prefix));
    if (names.some(isNamed)) renderWidget(widget, false);
  }
}

function placesIn(markup: MarkupSource): readonly Place[] {
  return places.getOrInsertComputed(markup, ({ source, isTemplate, hasPlaceholders }) => {
    if (!hasPlaceholders) return [];
    // Compiling first gives a syntax error its line.
    if (isTemplate) templateOf(source);
    const outsideBlocks = isTemplate
      ? parseTemplate(new Cursor(source))
          .map((node) => (node.kind === "text" ? node.text : "$"))
          .join("")
      : source.text;
    return placeholdersIn(source.text).map((each) => ({ ...each, isCertain: outsideBlocks.includes(each.tag) }));
  });
}
