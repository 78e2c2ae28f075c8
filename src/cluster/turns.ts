/** Runs one piece of work again and again, never twice at once. Those who ask during a run share the next. */
export class Turns {
  #running: Promise<void> = Promise.resolve();
  #queued: Promise<void> | undefined;

  /** `work` must not reject. */
  constructor(private readonly work: () => Promise<void>) {}

  /** Resolves at the end of a run that began after this call. */
  next(): Promise<void> {
    this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      this.#running = this.work();
      return this.#running;
    });
    return this.#queued;
  }
}
