import type { Log } from "../../log.ts";

/** A request that failed. The visitor saw its id, and an operator looks the rest up by that. */
export interface Failure {
  readonly id: string;
  readonly status: number;
  readonly url: string;
  /** Whose code failed, if a tenant's did. */
  readonly account: string | undefined;
  readonly detail: string;
}

const MOST_KEPT = 200;
const LONGEST_DETAIL = 8192;

/** Logs failed requests, and keeps the latest for the console. */
export class Failures {
  readonly #recent: (Failure & { readonly time: string })[] = [];

  constructor(private readonly log: Log) {}

  /** Newest first. */
  get recent(): readonly (Failure & { readonly time: string })[] {
    return this.#recent;
  }

  record(failure: Failure): void {
    const { id, status, url } = failure;
    const detail = failure.detail.slice(0, LONGEST_DETAIL);
    // Any visitor can cause a 404, so those must not fill the log or push real failures out.
    if (status === 404) return;
    this.log(status >= 500 ? "ERROR" : "WARNING", `Error ${id}: ${status} for ${url}: ${detail}`);
    this.#recent.unshift({ ...failure, detail, time: new Date().toISOString() });
    this.#recent.splice(MOST_KEPT);
  }
}
