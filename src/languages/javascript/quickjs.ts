import { readFileSync } from "node:fs";
import {
  type BorrowedHeapCharPointer,
  type EvalDetectModule,
  EvalFlags,
  type HostRefId,
  type IntrinsicsFlags,
  type JSContextPointer,
  type JSContextPointerPointer,
  type JSRuntimePointer,
  type JSValueConstPointer,
  type JSValueConstPointerPointer,
  type JSValuePointer,
  type JSVoidPointer,
  type QuickJSEmscriptenModule,
} from "@jitl/quickjs-ffi-types";
import instantiate from "@jitl/quickjs-wasmfile-release-sync/emscripten-module";
import { QuickJSFFI } from "@jitl/quickjs-wasmfile-release-sync/ffi";
import wasmFile from "@jitl/quickjs-wasmfile-release-sync/wasm" with { type: "file" };
import { Heap } from "./heap.ts";

/** Small enough that QuickJS notices deep recursion before the host's own stack runs out. */
const STACK_SIZE = 256 * 1024;
const ALL_INTRINSICS = 0 as IntrinsicsFlags;

/** All instances share one copy of the machine code, and what the optimiser has made of it. */
let compiled: WebAssembly.Module | undefined;

/** A value inside QuickJS. Whoever is given one by a method here frees it. */
export type Handle = JSValuePointer | JSValueConstPointer;

export interface QuickJsCallbacks {
  /** Returns the result, or nothing for `undefined`. */
  call(functionId: number, argument: Handle): Handle | undefined;
  /** The guest has let go of what `newReference` made. */
  released(referenceId: number): void;
  shouldInterrupt(): boolean;
  /** Each of these returns nothing to fail the import. */
  resolveModule(importer: string, specifier: string): string | undefined;
  readModule(name: string): string | undefined;
}

/**
 * One WebAssembly instance with one context. It is never freed, only dropped. This uses the library's C interface,
 * because the wrappers above it cost several times as much for each call and go on after a failed `malloc`.
 */
export class QuickJs {
  readonly #runtime: JSRuntimePointer;
  readonly #context: JSContextPointer;
  /** Room for one pointer, to pass an argument in or a context out. */
  readonly #cell: number;
  /** Has the cycle collector run when the next object is made. */
  readonly requestCollection: () => void;

  static async load(memoryLimit: number): Promise<QuickJs> {
    const heap = new Heap(memoryLimit);
    const module = await instantiate({
      wasmMemory: heap.memory,
      instantiateWasm(imports: Bun.WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): void {
        compiled ??= new WebAssembly.Module(readFileSync(wasmFile));
        done(new WebAssembly.Instance(compiled, imports));
      },
      print() {},
      printErr() {},
    } as object);
    return new QuickJs(heap, module, new QuickJSFFI(module));
  }

  private constructor(
    readonly heap: Heap,
    private readonly module: QuickJSEmscriptenModule,
    private readonly ffi: QuickJSFFI,
  ) {
    this.#runtime = ffi.QTS_NewRuntime();
    this.requestCollection = heap.findCollectorTrigger(this.#runtime);
    this.#context = ffi.QTS_NewContext(this.#runtime, ALL_INTRINSICS);
    this.#cell = this.#allocate(4);
    ffi.QTS_RuntimeSetMaxStackSize(this.#runtime, STACK_SIZE);
  }

  connect(callbacks: QuickJsCallbacks): void {
    const textOrNull = (text: string | undefined): BorrowedHeapCharPointer =>
      (text === undefined ? 0 : this.#copyText(text)[0]) as BorrowedHeapCharPointer;
    this.module.callbacks = {
      callFunction: (_asyncify, _context, _self, _count, args, id) =>
        (callbacks.call(id, this.ffi.QTS_ArgvGetJSValueConstPointer(args, 0)) ?? 0) as JSValuePointer,
      freeHostRef: (_asyncify, _runtime, id) => callbacks.released(id),
      shouldInterrupt: () => (callbacks.shouldInterrupt() ? 1 : 0),
      normalizeModule: (_asyncify, _runtime, _context, importer, specifier) =>
        textOrNull(callbacks.resolveModule(importer, specifier)),
      loadModuleSource: (_asyncify, _runtime, _context, name) => textOrNull(callbacks.readModule(name)),
    };
    this.ffi.QTS_RuntimeEnableInterruptHandler(this.#runtime);
    this.ffi.QTS_RuntimeEnableModuleLoader(this.#runtime, 1);
  }

  /** The result may be an exception: see `exceptionOf`. */
  evaluate(code: string, name: string, kind: "script" | "module"): Handle {
    const [pointer, length] = this.#copyText(code);
    const flags = kind === "module" ? EvalFlags.JS_EVAL_TYPE_MODULE : EvalFlags.JS_EVAL_TYPE_GLOBAL;
    const result = this.ffi.QTS_Eval(this.#context, pointer, length, name, 0 as EvalDetectModule, flags as EvalFlags);
    this.module._free(pointer);
    return result;
  }

  /** Frees the argument. The result may be an exception: see `exceptionOf`. */
  call(callee: Handle, argument: Handle): Handle {
    const args = this.#cell as JSValueConstPointerPointer;
    this.heap.bytes.writeUInt32LE(argument, args);
    const result = this.ffi.QTS_Call(this.#context, callee, this.ffi.QTS_GetUndefined(), 1, args);
    this.free(argument);
    return result;
  }

  /** What was thrown, if the result stands for an exception. */
  exceptionOf(result: Handle): Handle | undefined {
    return this.ffi.QTS_ResolveException(this.#context, result as JSValuePointer) || undefined;
  }

  get hasPendingJobs(): boolean {
    return this.ffi.QTS_IsJobPending(this.#runtime) !== 0;
  }

  /** Runs up to this many promise reactions. */
  runJobs(most: number): void {
    this.free(this.ffi.QTS_ExecutePendingJob(this.#runtime, most, this.#cell as JSContextPointerPointer));
  }

  /** Makes the call that is in progress fail with an error. */
  raise(message: string): void {
    const [error, text] = [this.ffi.QTS_NewError(this.#context), this.newString(message)];
    this.#withKey("message", (key) => this.ffi.QTS_SetProp(this.#context, error, key, text));
    for (const handle of [this.ffi.QTS_Throw(this.#context, error), error, text]) this.free(handle);
  }

  /** A global function of one argument, which calls back with its id. */
  defineFunction(name: string, id: number): void {
    const global = this.ffi.QTS_GetGlobalObject(this.#context);
    const callee = this.ffi.QTS_NewFunction(this.#context, name, 1, false, id as HostRefId);
    this.#withKey(name, (key) => this.ffi.QTS_SetProp(this.#context, global, key, callee));
    this.free(callee);
    this.free(global);
  }

  property(object: Handle, name: string): Handle {
    return this.#withKey(name, (key) => this.ffi.QTS_GetProp(this.#context, object, key));
  }

  /** Text crosses as a C string, so it must hold no NUL. JSON never does. */
  newString(text: string): Handle {
    const [pointer] = this.#copyText(text);
    const handle = this.ffi.QTS_NewString(this.#context, pointer);
    this.module._free(pointer);
    return handle;
  }

  readString(handle: Handle): string {
    const pointer = this.ffi.QTS_GetString(this.#context, handle);
    if (!pointer) return "";
    const { bytes } = this.heap;
    const text = bytes.toString("utf8", pointer, bytes.indexOf(0, pointer));
    this.ffi.QTS_FreeCString(this.#context, pointer);
    return text;
  }

  readNumber(handle: Handle): number {
    return this.ffi.QTS_GetFloat64(this.#context, handle);
  }

  newArrayBuffer(bytes: Uint8Array): Handle {
    const pointer = this.#allocate(bytes.length + 1);
    this.heap.bytes.set(bytes, pointer);
    return this.ffi.QTS_NewArrayBuffer(this.#context, pointer as JSVoidPointer, bytes.length);
  }

  readArrayBuffer(handle: Handle): Uint8Array {
    const length = this.ffi.QTS_GetArrayBufferLength(this.#context, handle);
    if (length === 0) return new Uint8Array();
    const pointer = this.ffi.QTS_GetArrayBuffer(this.#context, handle) || this.heap.exhaust();
    const bytes = new Uint8Array(this.heap.bytes.subarray(pointer, pointer + length));
    this.module._free(pointer);
    return bytes;
  }

  newReference(id: number): Handle {
    return this.ffi.QTS_NewHostRef(this.#context, id as HostRefId);
  }

  free(handle: Handle): void {
    this.ffi.QTS_FreeValuePointer(this.#context, handle as JSValuePointer);
  }

  collectCycles(): void {
    this.requestCollection();
    this.free(this.ffi.QTS_NewObject(this.#context));
  }

  /** Whether less than an eighth of the memory limit is free in one piece. */
  get isNearlyFull(): boolean {
    const { heap } = this;
    if (heap.isExhausted || heap.bytes.length < heap.limit / 2) return heap.isExhausted;
    const pointer = this.module._malloc(Math.floor(heap.limit / 8));
    this.module._free(pointer);
    heap.isExhausted = false;
    return pointer === 0;
  }

  /** QuickJS's estimate of its live bytes. It walks the whole heap. */
  measureUse(): number {
    const report = this.ffi.QTS_RuntimeComputeMemoryUsage(this.#runtime, this.#context);
    const size = this.property(report, "memory_used_size");
    const bytes = this.readNumber(size);
    this.free(size);
    this.free(report);
    return bytes;
  }

  #withKey<Result>(name: string, use: (key: Handle) => Result): Result {
    const key = this.newString(name);
    const result = use(key);
    this.free(key);
    return result;
  }

  #copyText(text: string): [pointer: BorrowedHeapCharPointer, length: number] {
    const length = Buffer.byteLength(text);
    const pointer = this.#allocate(length + 1);
    const { bytes } = this.heap;
    bytes.write(text, pointer, length);
    bytes[pointer + length] = 0;
    return [pointer as BorrowedHeapCharPointer, length];
  }

  #allocate(size: number): number {
    return this.module._malloc(size) || this.heap.exhaust();
  }
}
