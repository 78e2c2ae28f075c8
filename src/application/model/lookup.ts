import { callMethod, classOf } from "../../languages/model/dispatch.ts";
import { isText, rawOf, type Text } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { textOfValue } from "./property.ts";
import type { Session } from "./session.ts";

/** Names that `session.get` answers in any case, before all else. */
const RESERVED = new Map<string, (session: Session) => Value>([
  ["sessionid", (session) => session.idMarkup],
  ["session", (session) => session],
  ["application", (session) => session],
  ["page", (session) => session.currentPageID],
  ["currentpageid", (session) => session.currentPageID],
  ["next", ({ visit }) => visit.nextPageID],
  ["nextpageid", ({ visit }) => visit.nextPageID],
  ["user", userOf],
  ["requestpath", ({ visit }) => visit.requestPath],
  ["applicationpath", ({ visit }) => visit.applicationPath],
  ["pathinfo", ({ visit }) => visit.readPath().pathInfo],
  ["servicepathinfo", ({ visit }) => visit.readPath().servicePathInfo],
  ["servicepathinfoitem", ({ visit }) => visit.readPath().servicePathInfoItem],
  ["account", ({ definitions }) => definitions.spec.account],
  ["resource_root", () => ""],
  ["starttime", (session) => String(session.startTime)],
  ["lastaccesstime", () => String(Date.now())],
  ["hits", (session) => String(session.hits)],
  ["pooled", (session) => String(session.application.isPoolable)],
  ["modestringshort", ({ program: { settings } }) => (settings.mode === "serve" ? "" : settings.mode)],
]);

export function userOf(session: Session): Text {
  return session.visit.request.user?.name ?? session.user;
}

/** What `$session.name` gives. */
export function lookUp(session: Session, name: string): Value {
  const reserved = RESERVED.get(name.toLowerCase());
  if (reserved) return reserved(session);
  const text = session.translate(`session.${name}`) ?? textOfValue(session.properties.value(name));
  if (rawOf(text) !== "") return text;
  const { fields } = session;
  return (
    session.findPage(name) ??
    fields.find(name) ??
    fields.datasource(name) ??
    session.store("attributes").get(name) ??
    session.visit.parameter(name)
  );
}

/** Follows `get` along a name such as `page.widget.caption`. Gives null once a step is empty. */
export function follow(start: Value, dottedName: string): Value {
  let value = start;
  for (const step of dottedName.split(".")) {
    if (isText(value) || !classOf(value)?.methods.has("get")) return null;
    value = callMethod(value, "get", [step]);
    if (value === null || value === undefined || (isText(value) && rawOf(value) === "")) return null;
  }
  return value;
}
