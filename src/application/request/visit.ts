import type { Databases } from "../../data/database.ts";
import { Markup, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject } from "../../languages/model/value.ts";
import type { Location } from "../../problem.ts";
import { REQUEST_CLASS } from "../api/request.ts";
import type { ApplicationRequest } from "../exchange.ts";
import type { Program } from "../program.ts";
import { encodePath } from "../url-encoding.ts";
import { HttpError } from "./errors.ts";
import type { Form } from "./form.ts";
import { isForeign } from "./provenance.ts";
import { Reply } from "./reply.ts";
import { locationOf } from "./urls.ts";

const SAFE_METHODS = new Set(["GET", "HEAD", "OPTIONS"]);

interface PathParts {
  readonly pathInfo: string;
  /** What follows the page's id, and the first segment of that. */
  readonly servicePathInfo: string;
  readonly servicePathInfoItem: string;
}

/** One request, and the response as far as scripts have shaped it. */
export class Visit implements ScriptObject {
  readonly reply = new Reply();
  /** A request from another site may look at pages, but neither fires an action nor sets a field. */
  readonly isForeign: boolean;
  readonly path: PathParts;
  /** The page being submitted, or "". */
  readonly pageID: string;
  /** Whether the path named that page, and no parameter. */
  readonly isPageFromPath: boolean;
  nextPageID: string;
  action: Text;
  wasPathRead = false;
  /** The names that `getInclude` handed out, by their paths below the mount. Kept only if this is set. */
  includes: Map<string, string> | undefined;
  #databases: Databases | undefined;

  constructor(
    readonly program: Program,
    public request: ApplicationRequest,
    public form: Form,
    sessionID: string | undefined,
  ) {
    this.isForeign = isForeign(request, this.parameter("SESSIONID") === sessionID);
    if (this.isForeign) this.#disarm();
    const pathInfo = request.pathInfo.replace(/\/+/g, "/").replace(/\/$/, "");
    const named = this.parameter("page");
    const fromPath = named === "" ? this.#pageIn(pathInfo) : "";
    const servicePathInfo = fromPath && pathInfo.slice(fromPath.length + 1);
    this.path = {
      pathInfo,
      servicePathInfo,
      servicePathInfoItem: servicePathInfo && (servicePathInfo.split("/")[1] ?? ""),
    };
    this.pageID = named || fromPath;
    this.isPageFromPath = fromPath !== "";
    this.nextPageID = this.parameter("next");
    this.action = this.parameter("action");
  }

  get scriptClass(): ScriptClass {
    return REQUEST_CLASS;
  }

  get isSafe(): boolean {
    return SAFE_METHODS.has(this.request.method);
  }

  /** The mount's path, to put before others: "" at the root. */
  get prefix(): string {
    return encodePath(this.request.mountPath);
  }

  get applicationPath(): Markup {
    return new Markup(this.prefix || "/");
  }

  get requestPath(): Markup {
    return new Markup(this.prefix + encodePath(this.path.pathInfo) || "/");
  }

  get databases(): Databases {
    this.#databases ??= this.program.settings.openDatabases(this.program.budget);
    return this.#databases;
  }

  /** The first value, or "". */
  parameter(name: string): string {
    return this.form.parameters.get(name)?.[0] ?? "";
  }

  /** The path, for a script. One that no script looks at may turn out to name nothing. */
  readPath(): PathParts {
    this.wasPathRead = true;
    return this.path;
  }

  redirectTo(url: Text, at?: Location): void {
    this.reply.location = locationOf(url, at);
  }

  end(): void {
    this.#databases?.end();
    this.#databases = undefined;
  }

  /** An idle session holds its last visit, and must not hold that request's uploads. */
  forgetBody(): void {
    this.request = { ...this.request, body: undefined };
    this.form = { parameters: new Map(), uploads: [] };
  }

  #disarm(): void {
    if (!this.isSafe) throw new HttpError(403, `Refused a ${this.request.method} request that another site made`);
    const { parameters } = this.form;
    const page = parameters.get("page");
    if (page && !parameters.has("next")) parameters.set("next", page);
    for (const name of ["page", "action", "reloadPage"]) parameters.delete(name);
  }

  /** The longest listed id that the path starts with. */
  #pageIn(pathInfo: string): string {
    if (pathInfo === "") return "";
    let found = "";
    for (const id of this.program.definitions.application.pages.keys()) {
      if (id.length > found.length && `${pathInfo}/`.startsWith(`/${id}/`)) found = id;
    }
    return found;
  }
}
