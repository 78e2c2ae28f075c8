import { rawOf } from "../../languages/model/markup.ts";
import { isTruthy } from "../../xml/element.ts";
import type { ApplicationResponse } from "../exchange.ts";
import type { ScriptEvent } from "../model/event.ts";
import type { Page } from "../model/page.ts";
import type { Session } from "../model/session.ts";
import { renderPage } from "../render/render.ts";
import { bindParameters } from "./binding.ts";
import { HttpError } from "./errors.ts";
import { recallForm } from "./recall.ts";
import { submit } from "./submission.ts";

/** Takes a request through the events of a started session, to a page or to what a handler answers. */
export function runCycle(session: Session): ApplicationResponse {
  const { visit, application } = session;
  const { pageID, nextPageID: requested } = visit;
  if (session.currentPageID !== pageID) session.pages.get(session.currentPageID)?.fire("onLeave");
  if (isTruthy(visit.parameter("reloadPage"))) for (const id of [pageID, requested]) reload(session, id);

  const submitted = application.pages.has(pageID) ? session.loadPage(pageID) : undefined;
  if (submitted) session.currentPageID = pageID;
  if (submitted && !visit.isForeign) recallForm(submitted);
  const binding = bindParameters(session);

  let event = session.fire("onAction", { action: visit.action, nextPageID: requested });
  if (isAnswered(session, event)) return answer(session, event);
  if (submitted && !event?.isJump) {
    const submission = submit(submitted, binding);
    event = submission.event;
    if (submission.isHeld && visit.reply.location === undefined) return show(submitted, event?.status);
    if (isAnswered(session, event) || (event && event.status >= 300)) return answer(session, event);
  }
  const jump = event?.isJump ? rawOf(event.nextPageID) : undefined;
  visit.nextPageID = jump ?? requested;

  const query = session.fire("queryNextPage", { nextPageID: visit.nextPageID });
  if (isAnswered(session, query)) return answer(session, query);
  const chosen = query ? rawOf(query.nextPageID) : visit.nextPageID;
  const isFromScript = chosen !== "" && (jump !== undefined || chosen !== requested);
  visit.nextPageID = chosen || followingPageID(session);
  const response = show(
    isFromScript ? loadChosen(session, chosen) : requirePage(session, visit.nextPageID),
    event?.status,
  );

  const { pathInfo } = visit.path;
  if (pathInfo !== "" && pageID === "" && !visit.wasPathRead && /\.\w+$/.test(pathInfo)) {
    throw new HttpError(404, `There is no public file "${pathInfo}", and no script read the path`);
  }
  return response;
}

/** Makes a page the current one, and renders it. */
export function show(page: Page, status = 0): ApplicationResponse {
  const { session, id } = page;
  const { reply } = session.visit;
  if (status !== 0) reply.status = status;
  if (!session.visitedPages.includes(id)) session.visitedPages.push(id);
  session.currentPageID = id;
  const event = page.fire("onOutput");
  return isAnswered(session, event) ? answer(session, event) : reply.fromHtml(renderPage(page));
}

export function isAnswered({ visit }: Session, event: ScriptEvent | undefined): boolean {
  return visit.reply.location !== undefined || event?.hasBody === true;
}

export function answer({ visit }: Session, event: ScriptEvent | undefined): ApplicationResponse {
  return event ? visit.reply.fromEvent(event) : visit.reply.fromHtml("");
}

/** The page to show when nothing names one. */
function followingPageID({ visit, application }: Session): string {
  const { pageID } = visit;
  if (pageID === "") return application.defaultPage;
  if (!application.advancesPages || !application.pages.has(pageID) || (visit.isPageFromPath && visit.isSafe))
    return pageID;
  const listed = [...application.pages.keys()];
  return listed[listed.indexOf(pageID) + 1] ?? pageID;
}

function requirePage(session: Session, id: string): Page {
  const page = session.findPage(id);
  if (page) return page;
  if (id === "") throw new HttpError(404, "No page is listed in application.xml, and no handler answered");
  throw new HttpError(404, `The page "${id}" is not listed in application.xml, and no script has loaded it`);
}

/** A script may choose a page that is not listed. */
function loadChosen(session: Session, id: string): Page {
  return (
    session.findPage(id) ?? (session.definitions.find(`${id}.xml`) ? session.loadPage(id) : requirePage(session, id))
  );
}

function reload(session: Session, id: string): void {
  const page = session.pages.get(id);
  if (!page) return;
  session.pages.delete(id);
  if (!session.application.pages.has(id)) session.loadPage(id, { name: page.definition.name, parent: page.parent });
}
