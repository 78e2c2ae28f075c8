const PAGE = 64 * 1024;
/** What this build of QuickJS needs to start, its stack included. */
const INITIAL_PAGES = 256;
const MOST_PAGES = 32_768;
/** Emscripten asks for less and less spare room, and gives up after this many refusals. */
const ATTEMPTS_TO_GROW = 3;
/** A new runtime's `malloc_gc_threshold`. */
const FIRST_THRESHOLD = 256 * 1024;
const RUNTIME_WORDS = 128;

/** The memory of one QuickJS instance. Its cap is the only limit that holds: `setMemoryLimit` misses most bytes. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  /** Whether an allocation has failed. */
  isExhausted = false;
  #bytes: Buffer;

  constructor(readonly limit: number) {
    const maximum = Math.min(Math.max(Math.floor(limit / PAGE), INITIAL_PAGES), MOST_PAGES);
    this.memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum });
    this.#bytes = Buffer.from(this.memory.buffer);
    const grow = this.memory.grow.bind(this.memory);
    let refusals = 0;
    this.memory.grow = (pages: number): number => {
      try {
        const before = grow(pages);
        this.#bytes = Buffer.from(this.memory.buffer);
        refusals = 0;
        return before;
      } catch (error) {
        if (++refusals % ATTEMPTS_TO_GROW === 0) this.isExhausted = true;
        throw error;
      }
    };
  }

  /** Valid until the next allocation. */
  get bytes(): Buffer {
    return this.#bytes;
  }

  get hasGrown(): boolean {
    return this.#bytes.length > INITIAL_PAGES * PAGE;
  }

  exhaust(): never {
    this.isExhausted = true;
    throw new RangeError("QuickJS is out of memory");
  }

  /**
   * In WebAssembly QuickJS counts allocations and not their sizes, so large strings held by dead cycles would fill
   * the heap before it collects them, and the library exports no `JS_RunGC`. Zeroing the threshold does the same.
   */
  findCollectorTrigger(runtime: number): () => void {
    const index = new Uint32Array(this.memory.buffer, runtime, RUNTIME_WORDS).indexOf(FIRST_THRESHOLD);
    if (index < 0) throw new TypeError("This build of QuickJS keeps its collector's threshold elsewhere");
    return () => void this.#bytes.writeUInt32LE(0, runtime + 4 * index);
  }
}
