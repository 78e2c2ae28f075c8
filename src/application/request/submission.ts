import { rawOf } from "../../languages/model/markup.ts";
import type { ScriptEvent } from "../model/event.ts";
import type { Page, RegisteredAction } from "../model/page.ts";
import { RESULT } from "../model/results.ts";
import { type Binding, widgetsOf } from "./binding.ts";

const METHODS = new Set(["GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);

export interface Submission {
  /** The event that decides what follows, if a handler ran. */
  readonly event: ScriptEvent | undefined;
  /** Whether a field of the page is in error, so that the page shows again. */
  readonly isHeld: boolean;
}

/** Fires the events of a submitted page: validation, the button's `onClick`, then the page's own. */
export function submit(page: Page, { pressed, hasSetField }: Binding): Submission {
  const { session } = page;
  const { visit } = session;
  if (visit.isForeign) return { event: fireForMethod(page), isHeld: false };

  // Following a link to a page submits no form, so it is not validated, and its containers cannot hold it.
  const hasForm = pressed !== undefined || hasSetField || visit.request.method === "POST";
  const pages = hasForm ? page.family : [page];
  const widgets = widgetsOf(pages);
  const button = widgets.find((widget) => widget.automaticName.toLowerCase() === pressed);
  const isChecked = rawOf(button?.ownText("validate") ?? "").trim() !== "false";
  const isHeld = (): boolean => isChecked && widgets.some((widget) => widget.field?.hasError);

  if (hasForm && isChecked) {
    const validators = [...widgets, ...pages.toReversed()].filter((each) => each.handler("onValidate"));
    // Validators judge afresh: an input that is not sent, such as an empty radio group, has not cleared its error.
    for (const each of validators)
      for (const widget of each === each.page ? each.page.widgets.values() : [each]) widget.setError(false);
    for (const each of validators) each.fire("onValidate");
    if (validators.length > 0 && isHeld()) return { event: undefined, isHeld: true };
  }

  const registered = pressed === undefined ? undefined : session.clickActions.get(pressed);
  const click = isHeld() ? undefined : (button?.fire("onClick") ?? fireRegistered(registered));
  if (visit.reply.location !== undefined || click?.hasBody) return { event: click, isHeld: isHeld() };
  const event = fireRegistered(page.actions.get(rawOf(visit.action))) ?? fireForMethod(page) ?? page.fire("onAction");
  const hasDecided = event && (event.resultAction !== RESULT.RA_DEFAULT || event.status !== 0);
  return { event: hasDecided ? event : click, isHeld: isHeld() };
}

function fireForMethod(page: Page): ScriptEvent | undefined {
  const { request, path } = page.session.visit;
  const method = request.method === "HEAD" ? "GET" : request.method;
  const list = method === "GET" && path.servicePathInfoItem === "" ? page.fire("LIST") : undefined;
  return list ?? (METHODS.has(method) ? page.fire(method) : undefined);
}

function fireRegistered(registered: RegisteredAction | undefined): ScriptEvent | undefined {
  const handler = registered?.sender.callable(registered.handlerName);
  if (!registered || !handler) return undefined;
  const { session } = registered.sender;
  return session.scripts.fire(handler, registered.sender, {
    action: session.visit.action,
    inputObject: registered.input,
  });
}
