import { readFileSync } from "node:fs";
import wasmPath from "libxslt-wasm/output/libxslt.wasm" with { type: "file" };
import type { Budget } from "../../languages/model/budget.ts";

const PAGE = 65_536;
const FEWEST_PAGES = 256;
const MOST_PAGES = 32_768;
/** The module's own stack is too small for the 3,000 levels at which libxslt stops a recursion. */
const STACK_SIZE = 4 * 1024 * 1024;
const NO_SUCH_FILE = -44;

/** `(module (import "" "" (func (param i32) (result i32))) (export "f" (func 0)))`: a table holds no plain function. */
const REEXPORT = Uint8Array.fromHex("0061736d0100000001060160017f017f0205010000000007050101660000");

type Call = (...args: number[]) => number;

export interface MachineHost {
  readonly budget: Budget;
  /** The only way in: the machine has no files and no network. */
  read(url: string): string | undefined;
}

let modules: { libxslt: WebAssembly.Module; reexport: WebAssembly.Module } | undefined;

/**
 * libxslt in a WebAssembly memory of its own, for one transformation, so nothing needs freeing. The package's own
 * wrapper is not used: it is asynchronous, and it fetches whatever URL a stylesheet names.
 */
export class Machine {
  readonly #memory: WebAssembly.Memory;
  readonly #exports: Readonly<Record<string, unknown>>;
  readonly #printed: Uint8Array[] = [];

  constructor(private readonly host: MachineHost) {
    modules ??= { libxslt: new WebAssembly.Module(readFileSync(wasmPath)), reexport: new WebAssembly.Module(REEXPORT) };
    const maximum = Math.min(MOST_PAGES, Math.max(FEWEST_PAGES, Math.floor(host.budget.limits.scriptMemory / PAGE)));
    this.#memory = new WebAssembly.Memory({ initial: FEWEST_PAGES, maximum, shared: true });
    const imports = this.#imports(modules.libxslt);
    this.#exports = new WebAssembly.Instance(modules.libxslt, {
      env: imports,
      wasi_snapshot_preview1: imports,
    }).exports;
    this.call("__wasm_call_ctors");
    const stack = this.call("malloc", STACK_SIZE);
    this.call("emscripten_stack_set_limits", stack + STACK_SIZE, stack);
    this.call("_emscripten_stack_restore", (stack + STACK_SIZE) & ~15);
    this.call("__original_main");
    this.call("exsltRegisterAll");
    this.#meter(modules.reexport);
  }

  /** The errors and `xsl:message` text written since the last look. */
  takeMessages(): string {
    return Buffer.concat(this.#printed.splice(0)).toString();
  }

  call(name: string, ...args: number[]): number {
    return (this.#exports[name] as Call)(...args);
  }

  /** Copies a string in, and gives its address. */
  string(text: string): number {
    const bytes = Buffer.from(`${text}\0`);
    const address = this.call("malloc", bytes.length);
    this.#bytes.set(bytes, address);
    return address;
  }

  /** Copies in an array of strings that ends in a null pointer. */
  strings(texts: readonly string[]): number {
    const addresses = [...texts.map((text) => this.string(text)), 0];
    const address = this.call("malloc", addresses.length * 4);
    this.#words.set(addresses, address / 4);
    return address;
  }

  text(address: number, length = this.#bytes.indexOf(0, address) - address): string {
    return Buffer.from(this.#bytes.slice(address, address + length)).toString();
  }

  get #bytes(): Uint8Array {
    return new Uint8Array(this.#memory.buffer);
  }

  get #words(): Uint32Array {
    return new Uint32Array(this.#memory.buffer);
  }

  /** WebAssembly cannot be interrupted, but libxslt allocates at every step, through a pointer that can be changed. */
  #meter(reexport: WebAssembly.Module): void {
    const table = this.#exports.__indirect_function_table as WebAssembly.Table;
    const malloc = this.#exports.malloc as Call;
    const { budget } = this.host;
    const metered = (size: number): number => {
      budget.step();
      return malloc(size);
    };
    const { f } = new WebAssembly.Instance(reexport, { "": { "": metered } }).exports;
    for (let index = 0; index < table.length; index++) if (table.get(index) === malloc) table.set(index, f);
  }

  #imports(libxslt: WebAssembly.Module): Record<string, Bun.WebAssembly.ImportValue> {
    const stop = (): never => {
      throw new WebAssembly.RuntimeError("libxslt gave up");
    };
    return {
      // The others are for threads, files and the package's wrapper.
      ...Object.fromEntries(WebAssembly.Module.imports(libxslt).map(({ name }) => [name, () => 0])),
      memory: this.#memory,
      exit: stop,
      _abort_js: stop,
      __syscall_openat: () => NO_SUCH_FILE,
      __syscall_stat64: () => NO_SUCH_FILE,
      __syscall_mkdirat: () => NO_SUCH_FILE,
      emscripten_date_now: Date.now,
      _gmtime_js: (seconds: bigint, parts: number) => this.#splitTime(seconds, parts),
      _localtime_js: (seconds: bigint, parts: number) => this.#splitTime(seconds, parts),
      _emscripten_init_main_thread_js: (thread: number) => this.#startThread(thread),
      emscripten_resize_heap: (size: number) => this.#grow(size >>> 0),
      fd_write: (_file: number, parts: number, count: number, written: number) => this.#print(parts, count, written),
      __asyncjs__fetchBytes: (url: number, buffer: number, size: number, status: number) => {
        const text = this.host.read(this.text(url));
        const address = text === undefined ? 0 : this.string(text);
        const words = this.#words;
        words[buffer / 4] = address;
        words[size / 4] = Buffer.byteLength(text ?? "");
        words[status / 4] = text === undefined ? 404 : 0;
      },
    };
  }

  #startThread(thread: number): void {
    this.call("_emscripten_thread_init", thread, 1, 1, 1, PAGE, 0);
    this.call("_emscripten_tls_init");
  }

  #grow(size: number): boolean {
    try {
      this.#memory.grow(Math.ceil((size - this.#memory.buffer.byteLength) / PAGE));
      return true;
    } catch {
      throw this.host.budget.memoryError();
    }
  }

  #print(parts: number, count: number, written: number): number {
    const words = this.#words;
    let total = 0;
    for (let part = parts / 4; part < parts / 4 + count * 2; part += 2) {
      const [address = 0, length = 0] = words.subarray(part, part + 2);
      if (this.#printed.length < 1000) this.#printed.push(this.#bytes.slice(address, address + Math.min(length, 1000)));
      total += length;
    }
    words[written / 4] = total;
    return 0;
  }

  /** Fills C's `struct tm`, in UTC, for EXSLT's dates. */
  #splitTime(seconds: bigint, parts: number): void {
    const at = new Date(Number(seconds) * 1000);
    const time = [at.getUTCSeconds(), at.getUTCMinutes(), at.getUTCHours()];
    this.#words.set(
      [...time, at.getUTCDate(), at.getUTCMonth(), at.getUTCFullYear() - 1900, at.getUTCDay()],
      parts / 4,
    );
  }
}
