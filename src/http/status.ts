import { node } from "../node-modules.ts";

export interface StatusOptions {
  /** A line for the visitor, below the status. */
  readonly detail?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** The body and headers of a response that is no more than its status. It is plain text, so nothing needs escaping. */
export function statusReply(
  status: number,
  { detail, headers }: StatusOptions = {},
): [body: Uint8Array, init: ResponseInit] {
  const reason = status === 404 ? "Not Found" : (node.http.STATUS_CODES[status] ?? "Error");
  const body = Buffer.from(`${status} ${reason}\n${detail ? `${detail}\n` : ""}`);
  const own = { "content-type": "text/plain; charset=utf-8", "x-content-type-options": "nosniff" };
  return [body, { status, headers: new Headers({ ...own, "content-length": String(body.length), ...headers }) }];
}

export function statusResponse(status: number, options?: StatusOptions): Response {
  return new Response(...statusReply(status, options));
}

/** Thrown to answer with a status, by the host's error page if it has one. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly options: StatusOptions = {},
  ) {
    super(options.detail);
  }
}
