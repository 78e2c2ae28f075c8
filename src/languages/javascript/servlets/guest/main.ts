import { BASICS } from "../../guest/basics.ts";
import { ask, entryPoint, failureOf, give, take } from "../../guest/host.ts";
import { AbortController, AbortSignal } from "./abort.ts";
import { Blob, File } from "./blob.ts";
import { OwnBytes, takeContent } from "./body.ts";
import { Database } from "./database.ts";
import { fetch } from "./fetch.ts";
import { FormData } from "./form-data.ts";
import { type HeaderList, Headers, headersFrom, listOf } from "./headers.ts";
import { ParsedUrl, Request } from "./request.ts";
import { Response } from "./response.ts";
import { ReadableStream, TransformStream, WritableStream } from "./streams.ts";
import { forgetTasks, settleTask } from "./tasks.ts";
import { forgetTimers, TIMERS } from "./timers.ts";

export interface RequestHead {
  readonly method: string;
  readonly url: string;
  readonly headers: HeaderList;
  /** What the script gets as its third argument. */
  readonly context: object;
}

export type ServletMessage =
  | readonly [kind: "request", id: number, head: RequestHead, hasBody: boolean]
  | readonly [kind: "question", id: number, question: unknown]
  | readonly [kind: "settle", task: number, result: unknown, failure: string | null]
  | readonly [kind: "forget", tasks: readonly number[]];

interface Servlet {
  fetch(request: Request, env: object, context: object): unknown;
}

let loading: Promise<void> | undefined;
let script: { readonly exported: unknown; readonly initParams: object } | undefined;

async function load(): Promise<void> {
  const [name, initParams] = ask<[string, object]>("script");
  const exported = (await import(name)).default;
  script = { exported, initParams };
  ask("loaded");
}

/** Not an async function once the script is loaded, so that a script which is stopped is stopped with its line. */
function invoke(id: number, run: () => unknown, finish: (result: unknown) => unknown): void {
  loading ??= load();
  const result = script ? run() : loading.then(run);
  Promise.resolve(result)
    .then(finish)
    .catch((error) => ask("fail", id, failureOf(error)));
}

function serve(id: number, { method, url, headers, context }: RequestHead, hasBody: boolean): void {
  const body = hasBody ? new OwnBytes(take()) : null;
  const request = new Request(new ParsedUrl(url), { method, headers: headersFrom(headers), body });
  const awaited: unknown[] = [];
  const run = (): unknown => {
    const servlet = script?.exported as Partial<Servlet> | undefined;
    if (typeof servlet?.fetch !== "function") {
      throw new TypeError("A servlet must export default { fetch(request, env) { ... } }");
    }
    const methods = { getDatabase: (name = ""): Database => new Database(id, String(name)) };
    const env = Object.assign(Object.create(methods), script?.initParams);
    return servlet.fetch(request, env, { ...context, waitUntil: (work: unknown) => void awaited.push(work) });
  };
  invoke(id, run, async (response) => {
    if (!(response instanceof Response)) throw new TypeError("A servlet's fetch must return a Response");
    const content = (await takeContent(response)) ?? "";
    for (const work of awaited) await Promise.resolve(work).catch(BASICS.console.error);
    if (typeof content !== "string") give(content);
    ask("respond", id, response.status, listOf(response.headers), typeof content === "string" ? content : null);
  });
}

function decide(id: number, question: unknown): void {
  const run = (): unknown => {
    if (typeof script?.exported === "function") return script.exported(question);
    throw new TypeError("A monitor must export default function (question) { ... }");
  };
  invoke(id, run, (answer) => ask("decide", id, answer === true));
}

export const enter = entryPoint((message: ServletMessage): void => {
  if (message[0] === "request") serve(message[1], message[2], message[3]);
  else if (message[0] === "question") decide(message[1], message[2]);
  else if (message[0] === "settle") settleTask(message[1], message[2], message[3]);
  else {
    forgetTasks(message[1]);
    forgetTimers(message[1]);
  }
});

Object.assign(globalThis, BASICS, TIMERS, {
  AbortController,
  AbortSignal,
  Blob,
  fetch,
  File,
  FormData,
  Headers,
  ReadableStream,
  Request,
  Response,
  self: globalThis,
  TransformStream,
  WritableStream,
});
