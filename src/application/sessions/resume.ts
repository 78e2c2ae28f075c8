import { toText } from "../../languages/model/convert.ts";
import { LimitError } from "../../languages/model/errors.ts";
import { describeError } from "../../problem.ts";
import type { RegisteredAction } from "../model/page.ts";
import type { Session } from "../model/session.ts";
import type { SessionRecord, StoredAction } from "./record.ts";
import { restoreValue } from "./stored-value.ts";

/**
 * Rebuilds a session from its record, on today's files. `application_onStart` has had its turn and is not fired.
 * The import and load events are, since they make what does not travel: globals, datasources, widget properties.
 */
export function resume(session: Session, record: SessionRecord): void {
  session.startTime = record.startTime;
  session.owner = record.owner;
  session.fire("onImport");
  restoreState(session, record);
  session.fire("onResume");
  for (const page of record.pages) reloadPage(session, page);
  // The load events saw the visitor's fields, and must not have reset them or changed the response.
  restoreState(session, record);
  session.visit.reply.reset();
  for (const { id, embedded, actions } of record.pages) {
    const page = session.pages.get(id);
    if (!page) continue;
    page.embedded.splice(0, Infinity, ...embedded.flatMap((each) => session.pages.get(each) ?? []));
    restoreActions(session, actions, page.actions);
  }
  restoreActions(session, record.clickActions, session.clickActions);
  for (const [name, action] of record.submitActions) session.submitActions.set(name, toText(restoreValue(action)));
  session.isSound = true;
}

function restoreState(session: Session, record: SessionRecord): void {
  session.user = record.user;
  session.setLanguage(record.language);
  session.currentPageID = record.currentPage;
  const stillExists = (id: string): boolean =>
    session.definitions.find(`${record.pages.find((page) => page.id === id)?.file ?? id}.xml`) !== undefined;
  session.visitedPages.splice(0, Infinity, ...record.visitedPages.filter(stillExists));
  for (const stored of record.fields) {
    const field = session.fields.ensure(stored.name);
    for (const [name, value] of stored.properties) {
      // An object that does not travel is null here, and a load event may have made it again.
      if (value !== null || !field.properties.isCopied(name)) field.properties.set(name, restoreValue(value));
    }
    field.setErrorMessage(toText(restoreValue(stored.error ?? "")));
    field.setError(stored.error !== undefined);
    field.isProtected = stored.isProtected ?? field.isProtected;
  }
}

/** A page that a deploy removed or broke must not end the session. It fails when it is next asked for. */
function reloadPage(session: Session, { id, file, parent }: SessionRecord["pages"][number]): void {
  try {
    if (!session.definitions.find(`${file}.xml`)) return;
    session.loadPage(id, { name: file, parent: parent === undefined ? undefined : session.pages.get(parent) });
  } catch (error) {
    if (error instanceof LimitError) throw error;
    session.program.settings.log("WARNING", `A session goes on without its page "${id}": ${describeError(error)}`);
  }
}

function restoreActions(session: Session, stored: readonly StoredAction[], into: Map<string, RegisteredAction>): void {
  for (const { action, page: pageID, widget, handler, input } of stored) {
    const page = session.pages.get(pageID);
    const sender = widget === undefined ? page : page?.widgets.get(widget);
    if (sender && !into.has(action)) into.set(action, { sender, handlerName: handler, input: restoreValue(input) });
  }
}
