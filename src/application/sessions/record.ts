import * as v from "valibot";
import { rawOf } from "../../languages/model/markup.ts";
import { CopalError, messageOf } from "../../problem.ts";
import type { RegisteredAction } from "../model/page.ts";
import type { Session } from "../model/session.ts";
import { STORED_VALUE, type StoredValue, storeValue } from "./stored-value.ts";

const FORMAT = 1;

const ACTION = v.object({
  action: v.string(),
  page: v.string(),
  widget: v.optional(v.string()),
  handler: v.string(),
  input: STORED_VALUE,
});

const RECORD = v.object({
  format: v.literal(FORMAT),
  startTime: v.number(),
  owner: v.optional(v.string()),
  user: v.string(),
  language: v.string(),
  currentPage: v.string(),
  visitedPages: v.array(v.string()),
  pages: v.array(
    v.object({
      id: v.string(),
      file: v.string(),
      parent: v.optional(v.string()),
      embedded: v.array(v.string()),
      actions: v.array(ACTION),
    }),
  ),
  /** Only what differs from the declarations, so that a deploy's new defaults and captions show. */
  fields: v.array(
    v.object({
      name: v.string(),
      properties: v.array(v.tuple([v.string(), STORED_VALUE])),
      error: v.optional(STORED_VALUE),
      isProtected: v.optional(v.boolean()),
    }),
  ),
  submitActions: v.array(v.tuple([v.string(), STORED_VALUE])),
  clickActions: v.array(ACTION),
});

export type SessionRecord = v.InferOutput<typeof RECORD>;
export type StoredAction = v.InferOutput<typeof ACTION>;

/** The session must be left as it is, for the newer version to go on with. */
export class NewerRecordError extends CopalError {}

/** What travels of a session. The same state always gives the same text, which is how a change is noticed. */
export function recordOf(session: Session): string {
  const { fields } = session;
  const record: SessionRecord = {
    format: FORMAT,
    startTime: session.startTime,
    owner: session.owner,
    user: rawOf(session.user),
    language: rawOf(session.languageCode),
    currentPage: session.currentPageID,
    visitedPages: session.visitedPages,
    pages: [...session.pages.values()].map((page) => ({
      id: page.id,
      file: page.definition.name,
      parent: page.parent?.id,
      embedded: page.embedded.map(({ id }) => id),
      actions: storeActions(page.actions),
    })),
    fields: [...fields.used.values()]
      .map((field) => ({
        name: field.name,
        properties: field.properties.assigned.map(({ name, value }): [string, StoredValue] => [
          name,
          storeValue(value),
        ]),
        error: field.hasError ? storeValue(field.errorMessage) : undefined,
        isProtected:
          field.isProtected === (fields.declared.get(field.name)?.isProtected ?? false) ? undefined : field.isProtected,
      }))
      .filter((field) => field.properties.length > 0 || field.error !== undefined || field.isProtected !== undefined)
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
    submitActions: [...session.submitActions].map(([name, action]) => [name, storeValue(action)]),
    clickActions: storeActions(session.clickActions),
  };
  return JSON.stringify(record);
}

export function parseRecord(text: string): SessionRecord {
  let data: unknown;
  try {
    data = JSON.parse(text);
    return v.parse(RECORD, data);
  } catch (error) {
    if (v.is(v.object({ format: v.pipe(v.number(), v.gtValue(FORMAT)) }), data)) {
      throw new NewerRecordError(
        `The stored session has format ${data.format}, and this version of copal reads up to ${FORMAT}. Upgrade this node`,
      );
    }
    throw new CopalError(`The stored session is damaged: ${messageOf(error)}`);
  }
}

function storeActions(actions: ReadonlyMap<string, RegisteredAction>): StoredAction[] {
  return [...actions].map(([action, { sender, handlerName, input }]) => ({
    action,
    page: sender.page.id,
    widget: sender === sender.page ? undefined : sender.id,
    handler: handlerName,
    input: storeValue(input),
  }));
}
