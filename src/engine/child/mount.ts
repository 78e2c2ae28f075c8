import type { ApplicationRequest, ApplicationResponse } from "../../application/exchange.ts";

/** An application, a servlet or a monitor, ready to answer. */
export interface Handler {
  /** One that can answer no more is closed, and loaded again for the next request. */
  readonly isBroken?: boolean;
  handle(request: ApplicationRequest): Promise<ApplicationResponse>;
  close(): void;
}

/** One revision of what a spec describes. It loads when first needed, and closes after its last request. */
export class Mount {
  #handler: Handler | undefined;
  #loadError: unknown;
  #jobs = 0;
  #usedAt = 0;
  #isRetired = false;

  constructor(private readonly open: () => Promise<Handler>) {}

  get isLoaded(): boolean {
    return this.#handler !== undefined && !this.#handler.isBroken;
  }

  /** Never rejects: `handle` throws the error. The next request tries again. */
  async load(): Promise<void> {
    this.#unload();
    try {
      this.#handler = await this.open();
    } catch (error) {
      this.#loadError = error;
    }
  }

  handle(request: ApplicationRequest, now: number): Promise<ApplicationResponse> {
    if (!this.#handler) throw this.#loadError;
    this.#usedAt = now;
    return this.#handler.handle(request);
  }

  hold(): void {
    this.#jobs++;
  }

  release(): void {
    if (--this.#jobs === 0 && (this.#isRetired || !this.isLoaded)) this.#unload();
  }

  /** A newer revision has come. */
  retire(): void {
    this.#isRetired = true;
    if (this.#jobs === 0) this.#unload();
  }

  unloadIfUnusedSince(time: number): void {
    if (this.#jobs === 0 && this.#usedAt < time) this.#unload();
  }

  #unload(): void {
    // Only a collection gives a sandbox's memory back.
    if (this.#handler?.isBroken) setImmediate(() => Bun.gc(true));
    this.#handler?.close();
    this.#handler = undefined;
  }
}
