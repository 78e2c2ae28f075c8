import { toHtml } from "../../languages/model/escape.ts";
import { html } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { node } from "../../node-modules.ts";
import { CopalError, describeError } from "../../problem.ts";
import { APPLICATION_FILE, WIDGETS_DIRECTORY } from "../definitions/definitions.ts";
import type { ApplicationResponse } from "../exchange.ts";
import type { ScriptEvent } from "../model/event.ts";
import type { Session } from "../model/session.ts";

/** A request that is at fault itself. Every other error is a 500. */
export class HttpError extends CopalError {
  constructor(
    readonly status: 400 | 403 | 404 | 413,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, undefined, options);
  }
}

export type Failure = NonNullable<ApplicationResponse["failure"]>;

const CATEGORIES = { application: 1, page: 3, widget: 4, system: 5 };

const EXPLANATIONS: Readonly<Record<number, string>> = {
  400: "The request could not be read.",
  403: "This request came from another site, so it was not carried out.",
  404: "There is no page at this address.",
  413: "One of the values that were sent is too long.",
  500: "The page could not be shown.",
};

export function statusOf(error: unknown): number {
  return error instanceof HttpError ? error.status : 500;
}

export function failureOf(error: unknown): Failure {
  const isBug = error instanceof Error && !(error instanceof CopalError);
  const id = crypto.getRandomValues(new Uint8Array(6)).toHex();
  return { id, detail: isBug ? (error.stack ?? error.message) : describeError(error) };
}

/** The page for an error that the application did not handle. */
export function respondToError(error: unknown, dev: boolean, failure: Failure = failureOf(error)): ApplicationResponse {
  const status = statusOf(error);
  const title = `${status} ${node.http.STATUS_CODES[status]}`;
  const body = html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>
<body style="font: 1rem/1.5 system-ui; max-width: 50rem; margin: 3rem auto; padding: 0 1rem">
<h1>${title}</h1>
<p>${EXPLANATIONS[status] ?? ""}</p>
${dev ? html`<pre style="white-space: pre-wrap">${failure.detail}</pre>` : ""}
<p>Error id: <code>${failure.id}</code></p>
</body></html>
`;
  const headers: [string, string][] = [
    ["content-type", "text/html; charset=utf-8"],
    ["cache-control", "no-store"],
  ];
  return { status, headers, body: toHtml(body), failure };
}

/** Fires `application_onError` or `application_onWidgetError`. */
export function fireErrorEvent(
  session: Session,
  name: string,
  error: unknown,
  failure: Failure,
): ScriptEvent | undefined {
  const inputObject = new Map<Value, Value>([
    ["id", failure.id],
    ["errorLink", failure.id],
    ["status", statusOf(error)],
    ["category", categoryOf(error)],
    ["throwable", failure.detail],
    ["event", null],
  ]);
  return session.fire(name, { action: session.visit.action, inputObject });
}

function categoryOf(error: unknown): number {
  if (!(error instanceof CopalError)) return CATEGORIES.system;
  if (error.at?.file.endsWith(APPLICATION_FILE)) return CATEGORIES.application;
  return error.at?.file.includes(WIDGETS_DIRECTORY) ? CATEGORIES.widget : CATEGORIES.page;
}
