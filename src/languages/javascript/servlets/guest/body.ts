import { bytesOf, encodeText, isBinary, joinBytes, TextDecoder } from "../../guest/encoding.ts";
import { URLSearchParams } from "../../guest/url.ts";
import { Blob, bytesOfBlob, bytesOfPart } from "./blob.ts";
import { encodeForm, FormData, parseForm } from "./form-data.ts";
import { type Headers, listOf } from "./headers.ts";
import { ReadableStream } from "./streams.ts";

export type Whole = string | Uint8Array;
type Content = Whole | ReadableStream | null;

/** Bytes that nothing else refers to, so a body need not copy them. */
export class OwnBytes {
  constructor(readonly bytes: Uint8Array) {}
}

/** Streams that `body` made and nobody has read. `new Response(old.body, old)` then costs no copy. */
const unread = new WeakMap<ReadableStream, Whole>();

/** Uses the body up. */
export let takeContent: (body: Body) => Whole | null | Promise<Whole>;
/** What a clone is given as its body. */
export let shareContent: (body: Body) => OwnBytes | Content;

function contentOf(source: unknown): readonly [content: Content, type?: string] {
  if (source === null || source === undefined) return [null];
  if (source instanceof OwnBytes) return [source.bytes];
  if (source instanceof ReadableStream) return [source];
  if (isBinary(source)) return [bytesOf(source).slice()];
  if (source instanceof Blob) return [bytesOfBlob(source).slice(), source.type];
  if (source instanceof URLSearchParams) return [String(source), "application/x-www-form-urlencoded;charset=UTF-8"];
  if (!(source instanceof FormData)) return [String(source), "text/plain;charset=UTF-8"];
  const { blob, type } = encodeForm(source);
  return [bytesOfBlob(blob), type];
}

function wholeOf(stream: ReadableStream): Whole | Promise<Whole> {
  return (stream.locked ? undefined : unread.get(stream)) ?? drain(stream);
}

async function drain(stream: ReadableStream): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of stream) chunks.push(bytesOfPart(chunk));
  return joinBytes(chunks);
}

async function* later(whole: Whole | Promise<Whole>): AsyncGenerator<Uint8Array> {
  yield bytesOfPart(await whole).slice();
}

/** What `Request` and `Response` share. */
export class Body {
  readonly headers: Headers;
  #content: Content;
  #isTaken = false;

  static {
    takeContent = (body): Whole | null | Promise<Whole> => {
      const content = body.#unused();
      body.#isTaken = content !== null;
      body.#content = null;
      return content instanceof ReadableStream ? wholeOf(content) : content;
    };
    shareContent = (body): OwnBytes | Content => {
      const content = body.#unused();
      if (content === null) return null;
      const whole = content instanceof ReadableStream ? wholeOf(content) : content;
      body.#content = whole instanceof Promise ? ReadableStream.from(later(whole)) : whole;
      return whole instanceof Promise ? ReadableStream.from(later(whole)) : new OwnBytes(bytesOfPart(whole).slice());
    };
  }

  constructor(source: unknown, headers: Headers) {
    const [content, type] = contentOf(source);
    this.headers = headers;
    this.#content = content;
    if (type && !headers.has("content-type")) listOf(headers).push(["content-type", type]);
  }

  get bodyUsed(): boolean {
    return this.#isTaken || (this.#content instanceof ReadableStream && this.#content.locked);
  }

  get body(): ReadableStream | null {
    const content = this.#content;
    if (content === null || content instanceof ReadableStream) return content;
    const stream: ReadableStream = new ReadableStream({
      pull(controller): void {
        unread.delete(stream);
        controller.enqueue(bytesOfPart(content));
        controller.close();
      },
    });
    unread.set(stream, content);
    this.#content = stream;
    return stream;
  }

  async text(): Promise<string> {
    const whole = (await takeContent(this)) ?? "";
    return typeof whole === "string" ? whole : new TextDecoder().decode(whole);
  }

  async json(): Promise<unknown> {
    return JSON.parse(await this.text());
  }

  async bytes(): Promise<Uint8Array> {
    const whole = (await takeContent(this)) ?? new Uint8Array();
    return typeof whole === "string" ? encodeText(whole) : whole;
  }

  async arrayBuffer(): Promise<ArrayBufferLike> {
    return (await this.bytes()).buffer;
  }

  async blob(): Promise<Blob> {
    return new Blob([await this.bytes()], { type: this.headers.get("content-type") ?? "" });
  }

  async formData(): Promise<FormData> {
    return await parseForm(await this.bytes(), this.headers.get("content-type") ?? "");
  }

  #unused(): Content {
    if (this.bodyUsed) throw new TypeError("The body has been read already");
    return this.#content;
  }
}
