import type { FileSink } from "bun";
import { type Body, frameOf, roomFor, writeFrame } from "../channel/frames.ts";
import type { ToEngine } from "../channel/messages.ts";

const BATCH_SIZE = 32 * 1024;

/** The front's messages to an engine. Those of one turn of the event loop leave in one write. */
export class Inbox {
  readonly #batch = Buffer.allocUnsafe(BATCH_SIZE);
  #length = 0;
  #isFlushDue = false;

  constructor(private readonly pipe: FileSink) {}

  send(message: ToEngine, body: Body = ""): void {
    const head = JSON.stringify(message);
    const room = roomFor(head, body);
    if (this.#length + room > BATCH_SIZE) this.#flush();
    if (room > BATCH_SIZE) {
      this.#write(frameOf(head, body));
      return;
    }
    this.#length = writeFrame(this.#batch, this.#length, head, body);
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    setImmediate(() => {
      this.#isFlushDue = false;
      this.#flush();
    });
  }

  /** Tells the engine that nothing more will come. */
  end(): void {
    this.#flush();
    ignoreBrokenPipe(() => this.pipe.end());
  }

  #flush(): void {
    if (this.#length > 0) this.#write(this.#batch.subarray(0, this.#length));
    this.#length = 0;
  }

  #write(bytes: Uint8Array): void {
    ignoreBrokenPipe(() => this.pipe.write(bytes));
    ignoreBrokenPipe(() => this.pipe.flush());
  }
}

/** The pipe breaks when the engine dies, and its exit reports that better. */
function ignoreBrokenPipe(use: () => number | Promise<number>): void {
  try {
    const result = use();
    if (result instanceof Promise) result.catch(() => {});
  } catch {}
}
