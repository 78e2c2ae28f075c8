// The parts of the streams standard that producing and reading a body takes. Bodies are buffered whole, so writers
// are never held back.

type Step = { readonly done: boolean; readonly value: unknown };

interface Controller {
  enqueue(chunk: unknown): void;
  close(): void;
  error(reason: unknown): void;
  readonly desiredSize: number;
}

interface Source {
  start?(controller: Controller): unknown;
  pull?(controller: Controller): unknown;
  cancel?(reason: unknown): unknown;
}

interface Sink {
  start?(): unknown;
  write?(chunk: unknown): unknown;
  close?(): unknown;
  abort?(reason: unknown): unknown;
}

interface Reader {
  read(): Promise<Step>;
  cancel(reason?: unknown): Promise<void>;
  releaseLock(): void;
}

export class ReadableStream {
  locked = false;
  readonly #source: Source;
  readonly #chunks: unknown[] = [];
  readonly #controller: Controller;
  readonly #started: Promise<unknown>;
  #end: { readonly error?: unknown } | undefined;
  #change = Promise.withResolvers<void>();

  constructor(source: Source = {}) {
    const chunks = this.#chunks;
    this.#source = source;
    this.#controller = {
      enqueue: (chunk) => {
        if (this.#end) throw new TypeError("The stream is closed");
        chunks.push(chunk);
        this.#wake();
      },
      close: () => this.#finish({}),
      error: (error) => this.#finish({ error }),
      get desiredSize(): number {
        return 1 - chunks.length;
      },
    };
    this.#started = Promise.resolve(source.start?.(this.#controller)).catch(this.#controller.error);
  }

  static from(items: Iterable<unknown> | AsyncIterable<unknown>): ReadableStream {
    return new ReadableStream({
      async pull(controller): Promise<void> {
        for await (const item of items) controller.enqueue(item);
        controller.close();
      },
    });
  }

  getReader(): Reader {
    if (this.locked) throw new TypeError("The stream already has a reader");
    this.locked = true;
    return {
      read: () => this.#read(),
      cancel: (reason) => this.cancel(reason),
      releaseLock: () => void Object.assign(this, { locked: false }),
    };
  }

  async cancel(reason?: unknown): Promise<void> {
    this.#chunks.length = 0;
    this.#finish({});
    await this.#source.cancel?.(reason);
  }

  async pipeTo(destination: WritableStream, options: { preventClose?: boolean } = {}): Promise<void> {
    const writer = destination.getWriter();
    try {
      for await (const chunk of this) await writer.write(chunk);
    } catch (error) {
      await writer.abort(error);
      throw error;
    }
    if (!options.preventClose) await writer.close();
  }

  pipeThrough({ readable, writable }: TransformStream): ReadableStream {
    // A failure reaches whoever reads the result.
    this.pipeTo(writable).catch(() => {});
    return readable;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<unknown> {
    const reader = this.getReader();
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
    reader.releaseLock();
  }

  async #read(): Promise<Step> {
    while (this.#chunks.length === 0 && !this.#end) {
      const changed = this.#change.promise;
      const pulled = this.#started.then(() => this.#isStarved && this.#source.pull?.(this.#controller));
      await Promise.all([pulled.catch(this.#controller.error), changed]);
    }
    if (this.#end && "error" in this.#end) throw this.#end.error;
    return { done: this.#chunks.length === 0, value: this.#chunks.shift() };
  }

  get #isStarved(): boolean {
    return this.#chunks.length === 0 && !this.#end;
  }

  #finish(end: { readonly error?: unknown }): void {
    this.#end ??= end;
    this.#wake();
  }

  #wake(): void {
    this.#change.resolve();
    this.#change = Promise.withResolvers();
  }
}

export class WritableStream {
  readonly #sink: Sink;
  #last: Promise<unknown>;

  constructor(sink: Sink = {}) {
    this.#sink = sink;
    this.#last = Promise.resolve(sink.start?.());
  }

  getWriter(): Required<Omit<Sink, "start">> & { readonly ready: Promise<void>; releaseLock(): void } {
    const inTurn = (step: () => unknown): Promise<unknown> => {
      this.#last = this.#last.then(step);
      return this.#last;
    };
    return {
      ready: Promise.resolve(),
      write: (chunk) => inTurn(() => this.#sink.write?.(chunk)),
      close: () => inTurn(() => this.#sink.close?.()),
      abort: async (reason) => await this.#sink.abort?.(reason),
      releaseLock(): void {},
    };
  }
}

export class TransformStream {
  readonly readable: ReadableStream;
  readonly writable: WritableStream;

  constructor(
    transformer: Pick<Source, "start"> & {
      transform?(chunk: unknown, controller: Controller): unknown;
      flush?(controller: Controller): unknown;
    } = {},
  ) {
    let output: Controller;
    this.readable = new ReadableStream({
      start(controller): void {
        output = controller;
      },
    });
    const guarded = async (step: () => unknown): Promise<void> => {
      try {
        await step();
      } catch (error) {
        output.error(error);
        throw error;
      }
    };
    this.writable = new WritableStream({
      start: () => transformer.start?.(output),
      write: (chunk) =>
        guarded(() => (transformer.transform ? transformer.transform(chunk, output) : output.enqueue(chunk))),
      close: () => guarded(() => transformer.flush?.(output)).then(output.close),
      abort: (reason) => output.error(reason),
    });
  }
}
