import { give, take } from "../../guest/host.ts";
import { bytesOfPart } from "./blob.ts";
import { OwnBytes, takeContent } from "./body.ts";
import { type HeaderList, headersFrom, listOf } from "./headers.ts";
import { Request, type RequestOptions } from "./request.ts";
import { Response } from "./response.ts";
import { cancelTask, startTask } from "./tasks.ts";

/** The body comes beside it. */
export interface FetchedHead {
  readonly status: number;
  readonly statusText: string;
  readonly headers: HeaderList;
  readonly url: string;
  readonly redirected: boolean;
}

export async function fetch(input: unknown, options?: RequestOptions): Promise<Response> {
  const request = new Request(input, options);
  const { url, method, redirect, signal } = request;
  // Made before the first await, while the stack still leads to the script's line.
  const failure = new TypeError();
  const body = bytesOfPart((await takeContent(request)) ?? "");
  signal.throwIfAborted();
  return await new Promise((done, fail) => {
    const resolve = ({ url, redirected, ...head }: FetchedHead): void => {
      const bytes = take();
      const body = bytes.length > 0 ? new OwnBytes(bytes) : null;
      done(Object.assign(new Response(body, { ...head, headers: headersFrom(head.headers) }), { url, redirected }));
    };
    const reject = ({ message }: Error): void => fail(Object.assign(failure, { message }));
    give(body);
    const task = startTask({ resolve, reject }, "fetch", url, method, listOf(request.headers), redirect);
    signal.addEventListener("abort", () => {
      cancelTask(task);
      fail(signal.reason);
    });
  });
}
