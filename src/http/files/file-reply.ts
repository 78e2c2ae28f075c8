import type { FileTarget } from "../../routing/target.ts";
import { acceptsGzip, matchHolds, noneMatchHits } from "./conditions.ts";
import type { Contents } from "./contents.ts";
import { parseRangeHeader } from "./range.ts";
import type { Representation, Representations } from "./representation.ts";

/** nginx's status for this, which only logs and metrics see. */
const CLIENT_LEFT = 499;

type HeaderList = readonly (readonly [name: string, value: string])[];

/** One encoding of a file, with the headers of its two common responses built once. */
class Variant {
  #found: ResponseInit | undefined;
  #notModified: ResponseInit | undefined;

  constructor(
    readonly representation: Representation,
    private readonly target: FileTarget,
    private readonly extra: HeaderList,
  ) {}

  get found(): ResponseInit {
    this.#found ??= { headers: this.describing(this.representation.size) };
    return this.#found;
  }

  get notModified(): ResponseInit {
    this.#notModified ??= { status: 304, headers: this.validating() };
    return this.#notModified;
  }

  /** The headers of every response about this variant, then `own`, then those that rules set. */
  validating(own: Readonly<Record<string, string>> = {}): Headers {
    const headers = new Headers({ etag: this.representation.etag, vary: "Accept-Encoding", ...own });
    if (this.target.cacheControl !== undefined) headers.set("cache-control", this.target.cacheControl);
    for (const [name, value] of this.extra) {
      if (name.toLowerCase() === "vary") headers.append(name, value);
      else headers.set(name, value);
    }
    return headers;
  }

  /** The headers of a response that has, or would have, a body. */
  describing(length: number, own: Readonly<Record<string, string>> = {}): Headers {
    return this.validating({
      "content-type": this.target.contentType,
      "content-length": String(length),
      "x-content-type-options": "nosniff",
      "accept-ranges": "bytes",
      ...(this.representation.isGzip && { "content-encoding": "gzip" }),
      ...own,
    });
  }
}

/** The responses for one file at one URL. */
export class FileReply {
  readonly #plain: Variant;
  readonly #gzip: Variant | undefined;

  constructor(
    target: FileTarget,
    { plain, gzip }: Representations,
    extra: HeaderList,
    private readonly contents: Contents,
  ) {
    this.#plain = new Variant(plain, target, extra);
    this.#gzip = gzip && new Variant(gzip, target, extra);
  }

  /** The response to a plain or revalidating GET, if it needs no reading. */
  atOnce({ headers }: Request): Response | undefined {
    if (headers.has("range") || headers.has("if-match")) return undefined;
    const variant = this.#gzip && acceptsGzip(headers.get("accept-encoding")) ? this.#gzip : this.#plain;
    const noneMatch = headers.get("if-none-match");
    if (noneMatch !== null && noneMatchHits(noneMatch, variant.representation.etag)) {
      return new Response(null, variant.notModified);
    }
    const body = this.contents.cached(variant.representation);
    return body && new Response(body, variant.found);
  }

  /** The response to any GET or HEAD, in the order of RFC 9110, section 13.2.2. */
  async respond(request: Request, onError: (error: unknown) => void): Promise<Response> {
    const { method, headers } = request;
    const { etag: plainTag, size } = this.#plain.representation;
    const asked = method === "GET" && (headers.get("if-range") ?? plainTag) === plainTag ? headers.get("range") : null;
    const range = asked === null ? "whole" : parseRangeHeader(asked, size);
    const takesGzip = range === "whole" && acceptsGzip(headers.get("accept-encoding"));
    const variant = (takesGzip && this.#gzip) || this.#plain;
    const { representation } = variant;

    if (!matchHolds(headers.get("if-match") ?? "*", representation.etag)) {
      return new Response(null, { status: 412, headers: variant.validating() });
    }
    if (noneMatchHits(headers.get("if-none-match") ?? "", representation.etag)) {
      return new Response(null, variant.notModified);
    }
    if (range === "unsatisfiable") {
      return new Response(null, { status: 416, headers: variant.validating({ "content-range": `bytes */${size}` }) });
    }
    if (method === "HEAD") return new Response(null, variant.found);
    if (range === "whole")
      return new Response(await this.contents.body(representation, undefined, onError), variant.found);
    const part = variant.describing(range.end - range.start, {
      "content-range": `bytes ${range.start}-${range.end - 1}/${size}`,
    });
    const { signal } = request;
    try {
      return new Response(await this.contents.body(representation, range, onError, signal), {
        status: 206,
        headers: part,
      });
    } catch (error) {
      if (!signal.aborted || error !== signal.reason) throw error;
      return new Response(null, { status: CLIENT_LEFT });
    }
  }
}
