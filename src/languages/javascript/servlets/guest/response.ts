import { Body, shareContent } from "./body.ts";
import { Headers } from "./headers.ts";

interface ResponseOptions {
  readonly status?: number;
  readonly statusText?: string;
  readonly headers?: object;
}

export class Response extends Body {
  readonly status: number;
  readonly statusText: string;
  readonly url: string = "";
  readonly redirected: boolean = false;

  constructor(body: unknown = null, options: ResponseOptions | null = {}) {
    super(body, new Headers(options?.headers));
    this.status = Math.trunc(options?.status ?? 200);
    this.statusText = options?.statusText ?? "";
    if (!(this.status >= 200 && this.status <= 599)) {
      throw new RangeError(`A response's status must be from 200 to 599, not ${options?.status}`);
    }
  }

  static json(value: unknown, options: ResponseOptions = {}): Response {
    const text = JSON.stringify(value);
    if (text === undefined) throw new TypeError(`A value of type ${typeof value} cannot be written as JSON`);
    const headers = new Headers(options.headers);
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    return new Response(text, { status: options.status, statusText: options.statusText, headers });
  }

  static redirect(location: unknown, status = 302): Response {
    if (![301, 302, 303, 307, 308].includes(status)) throw new RangeError(`${status} is not a redirect's status`);
    return new Response(null, { status, headers: { location } });
  }

  get ok(): boolean {
    return this.status < 300;
  }

  clone(): Response {
    return Object.assign(new Response(shareContent(this), this), { url: this.url, redirected: this.redirected });
  }
}
