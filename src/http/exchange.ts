import type { Server } from "bun";
import type { ApplicationRequest } from "../application/exchange.ts";
import { type Limits, limitName } from "../limits.ts";
import type { RouteRequest } from "../routing/inquiry.ts";
import type { RequestTarget } from "./request-target.ts";
import { Refusal } from "./status.ts";

/** One request on its way through the front. */
export class Exchange {
  /** Who signed in, once a guard has asked. */
  user: ApplicationRequest["user"];
  #address: string | undefined;
  #body: Promise<Uint8Array | undefined> | undefined;

  /** `url` and `address` are the client's, which behind a proxy are not the connection's. */
  constructor(
    readonly request: Request,
    readonly server: Server<undefined>,
    readonly url: string,
    address: string | undefined,
    /** By `performance.now()`, or 0 when nothing measures the request. */
    readonly started: number,
  ) {
    this.#address = address;
  }

  get clientAddress(): string {
    this.#address ??= peerOf(this.request, this.server);
    return this.#address;
  }

  routeRequest(target: RequestTarget): RouteRequest {
    const { request, clientAddress } = this;
    return { ...target, method: request.method, clientAddress, header: (name) => request.headers.get(name) };
  }

  /** The whole body. It is kept, so that a request can be tried again after a reload. */
  body(limits: Limits): Promise<Uint8Array | undefined> {
    this.#body ??= readBody(this.request, limits.requestBody);
    return this.#body;
  }
}

export function peerOf(request: Request, server: Server<undefined>): string {
  const address = server.requestIP(request)?.address ?? "";
  return address.startsWith("::ffff:") && address.includes(".") ? address.slice("::ffff:".length) : address;
}

async function readBody(request: Request, limit: number): Promise<Uint8Array | undefined> {
  if (request.method === "GET" || request.method === "HEAD") return undefined;
  const tooLarge = (): Refusal => {
    const detail = `The body is over the ${limitName("requestBody")} limit of ${limit} bytes`;
    return new Refusal(413, { detail, headers: { connection: "close" } });
  };
  const declared = request.headers.get("content-length");
  if (Number(declared) > limit) throw tooLarge();
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    if (declared !== null) return await request.bytes();
    for await (const chunk of request.body ?? []) {
      size += chunk.length;
      if (size > limit) break;
      chunks.push(chunk);
    }
  } catch {
    throw new Refusal(400, { detail: "The body ended early" });
  }
  if (size > limit) throw tooLarge();
  return Buffer.concat(chunks);
}
