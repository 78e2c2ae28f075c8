import { toHtml } from "../../languages/model/escape.ts";
import { rawOf, type Text } from "../../languages/model/markup.ts";
import type { ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject } from "../../languages/model/value.ts";
import { illegalArgument } from "../api/describe.ts";
import { RESPONSE_CLASS } from "../api/response.ts";
import type { ApplicationResponse } from "../exchange.ts";
import type { ScriptEvent } from "../model/event.ts";
import { RESULT } from "../model/results.ts";
import { expandEmptyElements } from "../render/layout.ts";
import { isReservedCookie } from "../sessions/cookie.ts";
import { encodeComponent, mapTextSpans } from "../url-encoding.ts";
import { locationOf } from "./urls.ts";

export const HTML = "text/html; charset=utf-8";

/** These frame the message, or would reach beyond the application's own mount. */
const RESERVED_HEADER =
  /^(content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|service-worker-allowed|clear-site-data|alt-svc)$/;
/** Types that no browser shows as a document that can run scripts. */
const INERT_TYPE = /^(?!.*(html|xml|xsl|unknown|,))(text|application|image|audio|video|font)\//i;
const STATUSES_WITHOUT_BODY = new Set([204, 205, 304]);

/** What scripts have said about the response. */
export class Reply implements ScriptObject {
  /** 0 until a script sets it. */
  status = 0;
  contentType = "";
  location: string | undefined;
  #headers: [string, string][] = [];

  get scriptClass(): ScriptClass {
    return RESPONSE_CLASS;
  }

  setHeader(name: string, value: Text): void {
    this.#headers = this.#headers.filter(([each]) => each !== name.toLowerCase());
    this.addHeader(name, value);
  }

  addHeader(name: string, value: Text): void {
    const key = name.toLowerCase();
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || RESERVED_HEADER.test(key)) {
      throw illegalArgument(`A script cannot set the header "${name}"`);
    }
    if (key === "set-cookie" && isReservedCookie(rawOf(value))) {
      throw illegalArgument('Cookies whose names start with "copal" belong to the server. Choose another name');
    }
    if (key === "content-type") this.contentType = headerValue(value);
    else this.#headers.push([key, key === "location" ? locationOf(value) : headerValue(value)]);
  }

  /** Forgets what was said before an error. */
  reset(): void {
    [this.status, this.contentType, this.location, this.#headers] = [0, "", undefined, []];
  }

  /** The response that a handler gave. */
  fromEvent(event: ScriptEvent): ApplicationResponse {
    if (event.status !== 0) this.status = event.status;
    if (event.status !== 0 && rawOf(event.errorMessage).trim() !== "") return this.fromHtml(toHtml(event.errorMessage));
    if (event.mimeType !== "") this.contentType = headerValue(event.mimeType);
    if (event.resultAction === RESULT.RA_RETURN_STREAM && event.stream) {
      return this.#respond(event.stream, this.contentType || "application/octet-stream");
    }
    if (INERT_TYPE.test(this.contentType)) return this.#respond(rawOf(event.resultSrc), withCharset(this.contentType));
    const body = toHtml(event.resultSrc);
    return this.fromHtml(
      event.prettyPrint && /^($|text\/html)/i.test(this.contentType) ? expandEmptyElements(body) : body,
    );
  }

  fromHtml(body: string): ApplicationResponse {
    return this.#respond(body, this.contentType === "" ? HTML : withCharset(this.contentType));
  }

  #respond(body: string | Uint8Array, type: string): ApplicationResponse {
    const headers = [...this.#headers];
    if (!headers.some(([name]) => name === "cache-control")) headers.push(["cache-control", "private, no-cache"]);
    if (this.location !== undefined) {
      const status = this.status >= 300 && this.status < 400 ? this.status : 302;
      return { status, headers: [...headers, ["location", this.location]], body: "" };
    }
    headers.push(["content-type", type]);
    if (type !== HTML) headers.push(["x-content-type-options", "nosniff"]);
    return { status: this.status || 200, headers, body: STATUSES_WITHOUT_BODY.has(this.status) ? "" : body };
  }
}

/** Text inside markup cannot add a parameter, and nothing can add a line. */
function headerValue(value: Text): string {
  const joined = mapTextSpans(value, (text) => text.replace(/[;,"\\]/g, encodeComponent));
  return joined.replace(/[^ -~]+/g, encodeComponent).trim();
}

/** Bodies are always written as UTF-8. */
function withCharset(type: string): string {
  return /^text\//i.test(type) || /charset=/i.test(type)
    ? `${type.replace(/;\s*charset=[^;]*/i, "")}; charset=utf-8`
    : type;
}
