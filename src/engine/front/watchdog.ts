import { type Limits, limitName } from "../../limits.ts";
import { memoryOf } from "../../process-memory.ts";
import type { Board } from "../channel/board.ts";

const INTERVAL = 50;
/** Lets an interpreter stop the script itself, which names the line and keeps the engine. */
const GRACE = 750;

/** The last resort against what no interpreter can interrupt. It looks only while the engine has work. */
export class Watchdog {
  #timer: Timer | undefined;
  #beats = 0;
  #lookedAt = 0;
  #busyFor = 0;
  #silentFor = 0;

  constructor(
    private readonly engine: { readonly pid: number; readonly isIdle: boolean; kill(cause: string): void },
    private readonly board: Pick<Board, "beats" | "isWaiting">,
    private readonly limits: Limits,
  ) {}

  wake(): void {
    if (this.#timer) return;
    this.#lookedAt = performance.now();
    this.#timer = setInterval(() => this.#look(), INTERVAL);
  }

  sleep(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #look(): void {
    const offence = this.#findOffence();
    if (offence) this.engine.kill(`was killed: it ran past the ${offence}`);
    if (offence || this.engine.isIdle) this.sleep();
  }

  #findOffence(): string | undefined {
    const { scriptTime, requestTime, engineMemory } = this.limits;
    const now = performance.now();
    // If the front itself was held up, the engine may have been waiting for it to empty the pipe.
    const elapsed = Math.min(now - this.#lookedAt, 4 * INTERVAL);
    this.#lookedAt = now;
    if (this.board.beats === this.#beats && !this.engine.isIdle) {
      this.#silentFor += elapsed;
      if (!this.board.isWaiting) this.#busyFor += elapsed;
    } else {
      this.#beats = this.board.beats;
      this.#silentFor = this.#busyFor = 0;
    }
    if (this.#busyFor > scriptTime + GRACE) return `${limitName("scriptTime")} limit of ${scriptTime} ms`;
    if (this.#silentFor > requestTime + scriptTime + GRACE) {
      return `${limitName("requestTime")} limit of ${requestTime} ms`;
    }
    if ((memoryOf(this.engine.pid) ?? 0) <= engineMemory) return undefined;
    return `${limitName("engineMemory")} limit of ${engineMemory} bytes`;
  }
}
