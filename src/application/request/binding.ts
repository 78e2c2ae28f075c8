import { limitName } from "../../limits.ts";
import { isTruthy } from "../../xml/element.ts";
import type { Page } from "../model/page.ts";
import type { Session } from "../model/session.ts";
import type { Widget } from "../model/widget.ts";
import { HttpError } from "./errors.ts";

export const CHECKBOX_PREFIX = "checkbox_";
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

export function widgetsOf(pages: readonly Page[]): Widget[] {
  return pages.flatMap((page) => [...page.widgets.values()]);
}
