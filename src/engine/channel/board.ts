import { ftruncateSync, openSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CopalError, messageOf } from "../../problem.ts";

/** Where an engine finds its board. */
export const BOARD_DESCRIPTOR = 3;

const SIZE = 256 * 1024;
const [BEATS, WAITS, LAST_STARTED, OUTBOX_START, OUTBOX_END, CELLS] = [0, 1, 2, 3, 4, 5];

/**
 * Memory that an engine writes and its front reads, so that it costs no system call to keep up to date and can
 * still be read while the engine spins, or after it was killed.
 */
export class Board {
  /** Frames that the engine has made and not yet sent. */
  readonly outbox: Buffer;
  readonly #cells: Float64Array;

  constructor(descriptor: number) {
    const memory = Bun.mmap(`/dev/fd/${descriptor}`);
    this.#cells = new Float64Array(memory.buffer, 0, CELLS);
    this.outbox = Buffer.from(memory.buffer, this.#cells.byteLength);
  }

  /** Goes up whenever the engine shows that it is not stuck. */
  get beats(): number {
    return this.#read(BEATS);
  }

  beat(): void {
    this.#cells[BEATS] = this.beats + 1;
  }

  /** Whether the engine is starting, loading or blocked on a database, none of which is script time. */
  get isWaiting(): boolean {
    return this.beats === 0 || this.#read(WAITS) > 0;
  }

  countWait(change: 1 | -1): void {
    this.#cells[WAITS] = this.#read(WAITS) + change;
  }

  /** Jobs are numbered from 1, and start in that order. */
  get lastStarted(): number {
    return this.#read(LAST_STARTED);
  }

  set lastStarted(number: number) {
    this.#cells[LAST_STARTED] = number;
  }

  get outboxLength(): number {
    return Math.max(0, this.#read(OUTBOX_END) - this.#read(OUTBOX_START));
  }

  set outboxLength(length: number) {
    this.#cells[OUTBOX_END] = this.#read(OUTBOX_START) + length;
  }

  /** Empties the outbox, in one store, now that this many more bytes are in the pipe. */
  countSent(bytes: number): void {
    this.#cells[OUTBOX_START] = this.#read(OUTBOX_START) + bytes;
  }

  /** What a dead engine had still to send, given how much of its stream arrived. */
  unsentAfter(received: number): Uint8Array {
    return new Uint8Array(this.outbox.subarray(received - this.#read(OUTBOX_START), this.outboxLength));
  }

  #read(cell: number): number {
    return this.#cells[cell] as number;
  }
}

/** Opens a nameless file for a new board, in the first place that can be written. */
export function createBoardFile(stateDirectory: string | undefined): number {
  let failure: unknown;
  for (const directory of ["/dev/shm", tmpdir(), stateDirectory ?? []].flat()) {
    try {
      const path = join(directory, `copal-engine-${crypto.randomUUID()}`);
      const descriptor = openSync(path, "wx+", 0o600);
      unlinkSync(path);
      ftruncateSync(descriptor, SIZE);
      return descriptor;
    } catch (error) {
      failure = error;
    }
  }
  throw new CopalError(`Cannot create a temporary file: ${messageOf(failure)}. Set TMPDIR to a writable directory`);
}
