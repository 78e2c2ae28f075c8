import { rawOf } from "../../languages/model/markup.ts";
import { limitName } from "../../limits.ts";
import { isTruthy } from "../../xml/element.ts";
import type { Page } from "../model/page.ts";
import type { Session } from "../model/session.ts";
import type { Widget } from "../model/widget.ts";
import { renderWidget } from "../render/render.ts";
import { HttpError } from "./errors.ts";

const CHECKBOX_PREFIX = "checkbox_";
const CHECKBOX_MARKER = "checkbox:verify";

export interface Binding {
  /** The lower-cased name of the submit button that was pressed. */
  pressed: string | undefined;
  hasSetField: boolean;
}

/** Gives parameters to the fields of their names. It makes no field, and leaves protected ones alone. */
export function bindParameters(session: Session): Binding {
  const { visit, fields } = session;
  const binding: Binding = { pressed: undefined, hasSetField: false };
  if (visit.isForeign) return binding;
  const set = (name: string, value: string): void => {
    const field = fields.find(name);
    if (!field || field.isProtected) return;
    const { fieldSize } = session.program.settings.limits;
    if (value.length > fieldSize) {
      throw new HttpError(
        413,
        `The value of the field ${field.name} is over the ${limitName("fieldSize")} limit of ${fieldSize}`,
      );
    }
    field.setValue(value);
    binding.hasSetField = true;
  };
  const checkboxes: string[] = [];
  for (const [name, [value = ""]] of visit.form.parameters) {
    const action = session.submitActions.get(name.toLowerCase());
    if (action !== undefined) [visit.action, binding.pressed] = [action, name.toLowerCase()];
    else if (value === CHECKBOX_MARKER && name.startsWith(CHECKBOX_PREFIX))
      checkboxes.push(name.slice(CHECKBOX_PREFIX.length));
    else set(name, value);
  }
  for (const name of checkboxes) set(name, String(isTruthy(visit.parameter(name))));
  return binding;
}

/**
 * A poolable application's session is new, so it never showed the form that is being submitted.
 * Rendering the widgets that the request names registers their buttons and makes their fields.
 */
export function recallForm(page: Page): void {
  const names = [...page.session.visit.form.parameters.keys()].map((name) =>
    name.toLowerCase().replace(/^checkbox_/, ""),
  );
  if (!names.some((name) => name.includes("_"))) return;
  for (const widget of page.widgets.values()) {
    const container = rawOf(widget.ownText("pageName")).toLowerCase();
    const isNamed = (name: string): boolean =>
      name === widget.automaticName.toLowerCase() || (container !== "" && name.startsWith(`${container}_`));
    if (names.some(isNamed)) renderWidget(widget, false);
  }
}

export function widgetsOf(pages: readonly Page[]): Widget[] {
  return pages.flatMap((page) => [...page.widgets.values()]);
}
