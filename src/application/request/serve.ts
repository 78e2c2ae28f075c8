import { LimitError } from "../../languages/model/errors.ts";
import { rawOf } from "../../languages/model/markup.ts";
import { tidyName } from "../definitions/definitions.ts";
import { settingIn } from "../definitions/property.ts";
import type { ApplicationResponse } from "../exchange.ts";
import { runIn } from "../model/current.ts";
import { Session } from "../model/session.ts";
import { answer, isAnswered, runCycle } from "./cycle.ts";
import { failureOf, fireErrorEvent, respondToError, statusOf } from "./errors.ts";
import type { Visit } from "./visit.ts";

/** Runs tenant code for a session's request, within the request's limits. */
export function within<Result>(session: Session, run: () => Result): Result {
  session.program.budget.start();
  try {
    return runIn(session, run);
  } finally {
    session.visit.end();
  }
}

/** Runs `respond`. An error in it goes to the application's handlers. */
export function serve(session: Session, respond: (session: Session) => ApplicationResponse): ApplicationResponse {
  session.hits++;
  return within(session, () => {
    try {
      const response = respond(session);
      if (session.isClosing) session.fire("onClose");
      return response;
    } catch (error) {
      return recover(session, error);
    }
  });
}

/** Every request to a poolable application has a new session. Nothing is reused, so nothing can leak. */
export function serveAlone(visit: Visit): ApplicationResponse {
  const session = new Session(visit.program, crypto.randomUUID().replaceAll("-", ""), visit);
  try {
    return serve(session, startAndRun);
  } finally {
    session.scripts.dispose();
  }
}

export function start(session: Session): void {
  session.fire("onImport", { action: session.visit.action });
  if (session.visit.reply.location === undefined) session.fire("onStart", { action: session.visit.action });
  session.isSound = true;
}

export function startAndRun(session: Session): ApplicationResponse {
  start(session);
  return run(session);
}

export function run(session: Session): ApplicationResponse {
  const { reply, action } = session.visit;
  if (reply.location !== undefined) return reply.fromHtml("");
  if (rawOf(action) !== "Close") return runCycle(session);
  session.isClosing = true;
  return reply.fromHtml("<!doctype html>\n<title>Session closed</title>\n<p>Session closed.</p>\n");
}

function recover(session: Session, error: unknown): ApplicationResponse {
  const { visit, application, definitions, program } = session;
  let failure = failureOf(error);
  // A script that was cut off may have left anything half done.
  if (error instanceof LimitError) session.isSound = false;
  visit.end();
  visit.reply.reset();
  visit.reply.status = statusOf(error);
  try {
    const event = error instanceof LimitError ? undefined : fireErrorEvent(session, "onError", error, failure);
    if (isAnswered(session, event)) return { ...answer(session, event), failure };
    const name = settingIn(application.properties, "errorPageStatic");
    const page = name && !program.settings.dev ? definitions.source(tidyName(name)) : undefined;
    if (page) return { ...visit.reply.fromHtml(page.text), failure };
  } catch (second) {
    failure = { ...failure, detail: `${failure.detail}\nHandling that failed too: ${failureOf(second).detail}` };
  }
  return respondToError(error, program.settings.dev, failure);
}
