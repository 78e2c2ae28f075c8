import { ScriptError } from "../../languages/model/errors.ts";
import { html, Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import type { Location } from "../../problem.ts";
import type { Session } from "../model/session.ts";
import { encodeComponent, encodePath, encodeUrl, mapTextSpans } from "../url-encoding.ts";

/** The folders whose files anyone may fetch by name. */
export const PUBLIC_FILE = /^resources\/(static|html|css|js|images|fonts)\//;

/** A URL of the application. Text that a script joined into `parameters` stays one value. `own` goes first, as it is. */
export function applicationUrl(session: Session, parameters: Text = "", morePath = "", own = ""): Markup {
  const { visit } = session;
  const path = morePath ? visit.prefix + encodePath(`/${morePath}`.replace(/\/+/g, "/")) : visit.requestPath.raw;
  const query = encodeUrl(mapTextSpans(parameters, encodeValue).replace(/^[?&]/, ""));
  const [before = "", ...fragment] = query.split("#");
  const hasSession = !session.application.isPoolable && session.program.settings.mode !== "publish";
  const all = [own, before, hasSession ? `SESSIONID=${session.id}` : ""].filter(Boolean).join("&");
  return new Markup([all ? `${path}?${all}` : path, ...fragment].join("#"));
}

export function anchor(url: Text, attributes: Text, text: Text): Markup {
  return html`<a href="${url}"${rawOf(attributes) === "" ? "" : html` ${attributes}`}>${text}</a>`;
}

/** A script or stylesheet element, or the URL of any other file. A name that is not found comes back as it is. */
export function include(session: Session, name: Text): Text {
  const { visit, definitions, program } = session;
  const written = rawOf(name).trim();
  const raw = /^(css|js|images|fonts)\//.test(written) && !definitions.find(written) ? `resources/${written}` : written;
  // A name from a request must not make a page or a script public.
  const isAuthored = typeof name !== "string" && name.textSpans.length === 0;
  const path = isAuthored || PUBLIC_FILE.test(raw) ? definitions.includePath(raw) : undefined;
  if (path === undefined) {
    if (written.startsWith("resources/"))
      program.settings.warn?.(
        `getInclude found no ${isAuthored ? "" : "public "}file "${raw}" on the search path`,
        session.scripts.running,
      );
    return name;
  }
  visit.includes?.set(path, raw);
  const url = visit.prefix + path;
  if (raw.endsWith(".js")) return new Markup(`<script src="${url}"></script>`);
  return new Markup(raw.endsWith(".css") ? `<link rel="stylesheet" href="${url}"/>` : url);
}

/** A `Location` header. Text that a script joined into a URL can change neither its host nor its other parameters. */
export function locationOf(url: Text, at?: Location): string {
  const joined = mapTextSpans(url, (text, before) => {
    if (before.includes("?")) return encodeValue(text);
    if (before === "") return text;
    if (/^(\w+:)?\/\/[^/]*$/.test(before))
      return text.replace(/^[^/?#]+/, (host) => (before.endsWith("/") ? encodeComponent(host) : `/${host}`));
    return before === "/" ? text.replace(/^\/+/, "") : text;
  });
  const location = encodeUrl(joined.trim());
  if (/^(?!https?:|mailto:)[a-z][\w+.-]*:/i.test(location)) {
    throw new ScriptError(`Cannot redirect to "${location}": give a path, or an http or https URL`, { at });
  }
  return location || ".";
}

/** "%" and "+" stay, since a script may have encoded the value already. */
function encodeValue(text: string): string {
  return text.replace(/[&#]/g, encodeComponent);
}
