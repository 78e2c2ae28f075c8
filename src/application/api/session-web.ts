import { toRaw } from "../../languages/model/convert.ts";
import { Markup, rawOf, type Text } from "../../languages/model/markup.ts";
import type { Value } from "../../languages/model/value.ts";
import { tidyName } from "../definitions/definitions.ts";
import { textOfValue } from "../model/property.ts";
import type { Session } from "../model/session.ts";
import { anchor, applicationUrl, include } from "../request/urls.ts";
import { type Methods, method } from "./describe.ts";
import { dumpHtml } from "./dump.ts";
import { parameterMethods } from "./request.ts";
import { UploadedFile } from "./upload.ts";

function link(session: Session, ...args: Value[]): Markup {
  const text = textOfValue(args.pop());
  const [parameters = "", morePath = "", attributes = ""] = args.map(textOfValue);
  return anchor(applicationUrl(session, parameters, rawOf(morePath)), attributes, text);
}

/** The name of a file as the search path spells it, if the file is there. */
function existingName(session: Session, written: Value): Text | undefined {
  const name = tidyName(toRaw(written));
  if (!session.definitions.find(name)) return undefined;
  return name === toRaw(written) ? textOfValue(written) : name;
}

function browserID({ visit }: Session): number {
  const agent = visit.request.headers["user-agent"] ?? "";
  if (agent.includes("MSIE")) return 1;
  const version = /^Mozilla\/(\d)/.exec(agent)?.[1];
  return version === undefined ? 0 : 20 + ["4", "5", "6"].indexOf(version) + 1;
}

const getInclude = method<Session>(
  "(name: string): Markup",
  "A `<script>` or `<link>` for a .js or .css file on the search path, or the URL of any other. Browsers cache it for good.",
  (self, name) => include(self, textOfValue(name)),
);
const getURI = method<Session>(
  "(): string",
  "Where the visitor found the application, such as `/shop`, `/~acme/shop` or `/`.",
  (self) => self.visit.applicationPath,
);
const getAppFileContent = method<Session>(
  "(name: string): Markup",
  "The text of a file on the search path.",
  (self, name) => new Markup(self.definitions.requireSource(toRaw(name), undefined).text),
);

/** URLs, files, and the request. */
export const WEB_METHODS: Methods<Session> = {
  ...parameterMethods<Session>((self) => self.visit),
  getURI,
  getURLPath: getURI,
  getApplicationPath: getURI,
  getURIPrefix: method(
    "(): string",
    'The same as `getURI`, but "" at the root, to put before a path.',
    (self) => new Markup(self.visit.prefix),
  ),
  getRequestPath: method("(): string", "The request's path, percent-encoded.", (self) => self.visit.requestPath),
  getPathInfo: method("(): string", "The path below the mount.", (self) => self.visit.readPath().pathInfo),
  getServicePathInfo: method(
    "(): string",
    "The path after the page's id, such as `/17/lines`.",
    (self) => self.visit.readPath().servicePathInfo,
  ),
  getServicePathInfoItem: method(
    "(): string",
    "The first segment of that, such as `17`.",
    (self) => self.visit.readPath().servicePathInfoItem,
  ),
  getAppURL: method(
    "(parameters?: string, path?: string): Markup",
    "The URL of this request, or of a path below the mount, with these parameters.",
    (self, parameters, path) => applicationUrl(self, textOfValue(parameters), toRaw(path ?? "")),
  ),
  link: method(
    [
      "(text: Markup | string): Markup",
      "(parameters: string, text: Markup | string): Markup",
      "(parameters: string, path: string, text: Markup | string): Markup",
      "(parameters: string, path: string, attributes: Markup, text: Markup | string): Markup",
    ],
    "A link to `getAppURL(parameters, path)`.",
    link,
  ),
  linkHref: method(
    [
      "(url: string, text: Markup | string): Markup",
      "(url: string, attributes: Markup, text: Markup | string): Markup",
    ],
    "A link to any URL.",
    (_, url, ...rest) => {
      const text = textOfValue(rest.pop());
      return anchor(textOfValue(url), textOfValue(rest[0]), text);
    },
  ),
  getInclude,
  href: getInclude,
  getAppFileContent,
  getApplicationResource: getAppFileContent,
  findAppFilename: method(
    "(name: string): string | null",
    "The name, if such a file is on the search path.",
    (self, name) => existingName(self, name) ?? null,
  ),
  findResourceFilename: method(
    "(name: string): string",
    'The same, with "" for a missing file.',
    (self, name) => existingName(self, name) ?? "",
  ),
  getRequest: method("(): HttpServletRequest", "The request.", (self) => self.visit),
  getResponse: method("(): HttpServletResponse", "The pending response.", (self) => self.visit.reply),
  getHandlerResult: method("(): HttpServletResponse", "The same as `getResponse`.", (self) => self.visit.reply),
  getCurrentAction: method("(): string", "The request's action.", (self) => self.visit.action),
  getBrowserID: method(
    "(): number",
    "0 unknown, 1 Internet Explorer, 21 to 23 Mozilla/4 to 6, 20 any other Mozilla.",
    browserID,
  ),
  getUploadedFile: method(
    [
      "(input: string): Upload | null",
      "(input: string, saves: boolean): Upload | null",
      "(input: string, folder: string, saves: boolean): Upload | null",
    ],
    "The file that a form's input sent. Nothing is saved, whatever the other arguments say.",
    (self, input) => {
      const upload = self.visit.form.uploads.find(({ fieldName }) => fieldName === toRaw(input));
      return upload ? new UploadedFile(upload) : null;
    },
  ),
  getUploadFileItems: method("(): Upload[]", "All files that the form sent.", (self) =>
    self.visit.form.uploads.map((upload) => new UploadedFile(upload)),
  ),
  dumpRequestParams: method("(): Markup", "The request's parameters as a table.", (self) =>
    dumpHtml([...self.visit.form.parameters].map(([name, values]) => [name, values.join(", ")])),
  ),
};
