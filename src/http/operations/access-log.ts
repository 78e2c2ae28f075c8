import { write } from "node:fs";
import { dirname } from "node:path";
import type { AccessLogConfig } from "../../config/types.ts";
import type { Log } from "../../log.ts";
import { messageOf } from "../../problem.ts";
import { type Access, compileFormat } from "./access-format.ts";

const FLUSH_DELAY = 200;
/** Beyond this many characters, lines are dropped rather than let a stalled disk take the server's memory. */
const MOST_BUFFERED = 16 * 1024 * 1024;

/** Buffers lines, and opens each file anew for every flush, so a rotated log needs no signal and holds no descriptor. */
export class AccessLogs {
  readonly #formats = new Map<string, (access: Access) => string>();
  readonly #failing = new Set<string>();
  #pending = new Map<string, string>();
  #buffered = 0;
  #timer: Timer | undefined;
  #flushing: Promise<void> = Promise.resolve();

  constructor(
    private readonly log: Log,
    private readonly deliver: (path: string, lines: string) => Promise<void> = append,
  ) {}

  write({ path, format }: AccessLogConfig, access: Access): void {
    this.add(path, `${this.#formats.getOrInsertComputed(format, compileFormat)(access)}\n`);
  }

  add(path: string, lines: string): void {
    if (this.#buffered > MOST_BUFFERED) {
      this.#report(path, "it does not keep up");
      return;
    }
    this.#pending.set(path, (this.#pending.get(path) ?? "") + lines);
    this.#buffered += lines.length;
    this.#timer ??= setTimeout(() => void this.flush(), FLUSH_DELAY);
  }

  /** Never rejects. */
  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const batch = this.#pending;
    this.#pending = new Map();
    this.#flushing = this.#flushing.then(async () => {
      for (const [path, text] of batch) {
        try {
          await this.deliver(path, text);
          this.#failing.delete(path);
        } catch (error) {
          this.#report(path, messageOf(error));
        }
        this.#buffered -= text.length;
      }
    });
    return this.#flushing;
  }

  #report(path: string, cause: string): void {
    if (!this.#failing.has(path)) this.log("ERROR", `Lines of the access log ${path} are lost: ${cause}`);
    this.#failing.add(path);
  }
}

async function append(path: string, text: string): Promise<void> {
  if (path === "stdout") return await writeOut(Buffer.from(text));
  const { appendFile, mkdir } = await import("node:fs/promises");
  await mkdir(dirname(path), { recursive: true });
  await appendFile(path, text);
}

/** A pipe takes what fits, and may be full for a while. */
async function writeOut(bytes: Buffer): Promise<void> {
  const { promisify } = await import("node:util");
  for (let done = 0; done < bytes.length; ) {
    try {
      done += (await promisify(write)(1, bytes.subarray(done))).bytesWritten;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      await Bun.sleep(10);
    }
  }
}
