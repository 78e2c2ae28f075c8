import { writeSync } from "node:fs";
import type { Board } from "./board.ts";
import { type Body, frameOf, roomFor, writeFrame } from "./frames.ts";
import type { FromEngine } from "./messages.ts";

const STANDARD_OUTPUT = 1;

/** An engine's messages to the front. They gather on the board, where a kill cannot lose them, and leave in one write. */
export class Outbox {
  #isFlushDue = false;

  constructor(private readonly board: Board) {}

  send(message: FromEngine, body: Body = ""): void {
    const { board } = this;
    const head = JSON.stringify(message);
    const room = roomFor(head, body);
    if (board.outboxLength + room > board.outbox.length) this.flush();
    if (room > board.outbox.length) {
      this.#write(frameOf(head, body));
      return;
    }
    board.outboxLength = writeFrame(board.outbox, board.outboxLength, head, body);
    if (this.#isFlushDue) return;
    this.#isFlushDue = true;
    setImmediate(() => {
      this.#isFlushDue = false;
      this.flush();
    });
  }

  flush(): void {
    if (this.board.outboxLength > 0) this.#write(this.board.outbox.subarray(0, this.board.outboxLength));
  }

  #write(bytes: Uint8Array): void {
    for (let written = 0; written < bytes.length; ) {
      try {
        written += writeSync(STANDARD_OUTPUT, bytes, written);
      } catch (error) {
        // Anything but a full pipe means that the front has gone.
        if ((error as NodeJS.ErrnoException).code !== "EAGAIN") process.exit(1);
        Bun.sleepSync(1);
      }
    }
    this.board.countSent(bytes.length);
  }
}
