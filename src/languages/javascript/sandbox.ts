import { posix } from "node:path";
import { CopalError, type Location, messageOf } from "../../problem.ts";
import type { Budget } from "../model/budget.ts";
import { LimitError, ScriptError } from "../model/errors.ts";
import { Collector } from "./collector.ts";
import type { Failure, Message } from "./guest/host.ts";
import type { Handle, QuickJs } from "./quickjs.ts";
import { stripTypes } from "./typescript.ts";

const NATIVES = { __ask: -1, __give: -2, __take: -3, __hold: -4 };
const GUEST = "copal:";
const JOBS_BETWEEN_CHECKS = 256;
/** A script can outlast interrupts, since a promise turns one into a rejection. */
const MOST_INTERRUPTS = 20;

/** Who is behind a call into the sandbox. */
export interface Caller {
  readonly budget: Pick<Budget, "isSpent" | "timeError" | "memoryError">;
  /** Serves the guest's `ask`. The script can catch a `CopalError`, other than a `LimitError`, and nothing else. */
  answer(message: Message): unknown;
}

export interface SandboxOptions {
  /** The TypeScript of the guest's own modules, by file name. `main.ts` runs first, and exports `enter`. */
  readonly guest: Readonly<Record<string, string>>;
  /** Where a line of a script is in the author's files. */
  locate(script: string, line: number): Location | undefined;
  /** For `import`, by QuickJS itself. */
  readonly modules?: { resolve(importer: string, specifier: string): string; read(name: string): string };
  released?(referenceId: number): void;
}

/** Tenant code in QuickJS. Only JSON and bytes cross, in calls that go both ways and may nest. */
export class Sandbox {
  /** After running out of memory, a trap, or a stop that left work behind. Make another. */
  isBroken = false;
  /** Bytes travel beside a message: the receiver takes them in order. */
  readonly bytesToGuest: Uint8Array[] = [];
  readonly bytesFromGuest: Uint8Array[] = [];
  readonly #entry: Handle;
  #caller: Caller | undefined;
  #isBooted = false;
  /** Ends the outermost call, whatever the script catches. */
  #fatal: Error | undefined;
  #interrupts = 0;
  /** Host errors that the guest was given, so that one it does not catch comes out as itself. */
  #raised: CopalError[] = [];
  #importError: CopalError | undefined;
  readonly #collector: Collector;

  constructor(
    readonly quickJs: QuickJs,
    private readonly options: SandboxOptions,
  ) {
    this.#collector = new Collector(quickJs);
    quickJs.connect({
      call: (id, argument) => this.#serve(id, argument),
      released: (id) => options.released?.(id),
      shouldInterrupt: () => this.#shouldInterrupt(),
      resolveModule: (importer, specifier) =>
        this.#isBooted
          ? this.#forImport((modules) => modules.resolve(importer, specifier))
          : GUEST + posix.basename(specifier),
      readModule: (name) => (this.#isBooted ? this.#readModule(name) : this.#readGuest(name)),
    });
    for (const [name, id] of Object.entries(NATIVES)) quickJs.defineFunction(name, id);
    const exports = this.#checked(quickJs.evaluate('export { enter } from "main.ts";', `${GUEST}boot`, "module"));
    this.#entry = quickJs.property(exports, "enter");
    this.#isBooted = true;
  }

  /** Gives the guest a message, runs the promise reactions that follow, and returns the guest's reply. */
  enter(caller: Caller, message: Message): unknown {
    const { quickJs } = this;
    return this.#guarded(caller, () => {
      const result = this.#checked(quickJs.call(this.#entry, quickJs.newString(JSON.stringify(message))));
      const reply = quickJs.readString(result);
      quickJs.free(result);
      while (quickJs.hasPendingJobs && !this.#shouldInterrupt()) quickJs.runJobs(JOBS_BETWEEN_CHECKS);
      if (this.#fatal) throw this.#fatal;
      const parsed = JSON.parse(reply) as [unknown] | Failure;
      if (!Array.isArray(parsed)) throw this.errorOf(parsed);
      return parsed[0];
    });
  }

  /** Runs a script at the top level. Its completion value goes to the guest's entry point. */
  define(caller: Caller, name: string, code: string): void {
    const { quickJs } = this;
    this.#guarded(caller, () => {
      const value = this.#checked(quickJs.evaluate(code, name, "script"));
      quickJs.free(this.#checked(quickJs.call(this.#entry, value)));
    });
  }

  /** What the guest threw, as an error of ours with the place in the author's files. */
  errorOf({ message, stack, hostError }: Failure): CopalError {
    if (this.#importError && message === `Error: ${this.#importError.message}`) return this.#importError;
    const at = this.#locate(stack);
    const raised = hostError === undefined ? undefined : this.#raised[hostError];
    if (raised instanceof ScriptError) raised.at ??= at;
    if (raised?.at) return raised;
    return new ScriptError(raised?.message ?? message, { at, cause: raised });
  }

  #guarded<Result>(caller: Caller, run: () => Result): Result {
    if (this.isBroken) throw this.#fatal;
    const outer = this.#caller;
    this.#caller = caller;
    if (!outer) this.bytesFromGuest.length = 0;
    try {
      const result = run();
      if (this.quickJs.heap.isExhausted) throw caller.budget.memoryError();
      if (!outer) this.#collector.runIfDue();
      return result;
    } catch (error) {
      throw this.#explain(error, caller);
    } finally {
      this.#caller = outer;
      if (!outer && !this.isBroken) this.#reset();
    }
  }

  #explain(error: unknown, { budget }: Caller): unknown {
    if (this.quickJs.heap.isExhausted || (error instanceof ScriptError && /out of memory$/.test(error.message))) {
      const at = error instanceof CopalError ? error.at : undefined;
      return this.#break(new LimitError(budget.memoryError().message, at));
    }
    if (this.#fatal && !(error instanceof RangeError || error instanceof WebAssembly.RuntimeError)) {
      // Reactions that are still queued must not run as part of somebody else's request.
      return this.quickJs.hasPendingJobs ? this.#break(this.#fatal) : this.#fatal;
    }
    if (error instanceof CopalError) return error;
    const isTooDeep = error instanceof RangeError && /call stack/i.test(error.message);
    return this.#break(
      new LimitError(
        isTooDeep ? "The script nested too deeply" : `The script crashed its sandbox: ${messageOf(error)}`,
      ),
    );
  }

  #break(error: Error): Error {
    this.isBroken = true;
    this.#fatal = error;
    return error;
  }

  #reset(): void {
    this.#fatal = undefined;
    this.#interrupts = 0;
    this.#raised.length = this.bytesToGuest.length = 0;
  }

  /** Passes on a result, or throws the exception that it stands for. */
  #checked(result: Handle): Handle {
    const { quickJs } = this;
    const exception = quickJs.exceptionOf(result);
    if (!exception) return result;
    const stack = quickJs.property(exception, "stack");
    const error = this.errorOf({ message: quickJs.readString(exception), stack: quickJs.readString(stack) });
    for (const handle of [stack, exception, result]) quickJs.free(handle);
    if (this.#fatal instanceof LimitError && !this.#fatal.at)
      this.#fatal = new LimitError(this.#fatal.message, error.at);
    throw error;
  }

  #locate(stack: string): Location | undefined {
    for (const [, script = "", line] of stack.matchAll(/^ +at (?:[^(\n]*\()?(.+?):(\d+)(?::\d+)?\)?$/gm)) {
      const at = this.options.locate(script, Number(line));
      if (at) return at;
    }
    return undefined;
  }

  #shouldInterrupt(): boolean {
    const budget = this.#caller?.budget;
    if (!budget) return false;
    if (this.quickJs.heap.isExhausted) this.#fatal ??= budget.memoryError();
    if (budget.isSpent) this.#fatal ??= budget.timeError();
    if (!this.#fatal) {
      this.#collector.requestIfDue();
      return false;
    }
    // Throwing through QuickJS's frames stops anything, at the price of the sandbox.
    if (this.isBroken || ++this.#interrupts > MOST_INTERRUPTS) throw this.#break(this.#fatal);
    return true;
  }

  #serve(id: number, argument: Handle): Handle | undefined {
    const { quickJs } = this;
    if (id === NATIVES.__ask) return quickJs.newString(this.#answer(quickJs.readString(argument)));
    if (id === NATIVES.__hold) return quickJs.newReference(quickJs.readNumber(argument));
    if (id === NATIVES.__take) return quickJs.newArrayBuffer(this.bytesToGuest.shift() ?? new Uint8Array());
    this.bytesFromGuest.push(quickJs.readArrayBuffer(argument));
    return undefined;
  }

  #answer(question: string): string {
    try {
      if (!this.#shouldInterrupt()) return JSON.stringify([this.#caller?.answer(JSON.parse(question))]);
    } catch (error) {
      if (this.isBroken) throw error;
      this.bytesToGuest.length = this.bytesFromGuest.length = 0;
      if (error instanceof CopalError && !(error instanceof LimitError)) {
        return JSON.stringify({ message: error.message, hostError: this.#raised.push(error) - 1 });
      }
      this.#fatal ??= error as Error;
    }
    return JSON.stringify({ message: messageOf(this.#fatal) });
  }

  #forImport(use: (modules: NonNullable<SandboxOptions["modules"]>) => string): string | undefined {
    try {
      if (!this.options.modules) throw new ScriptError("Modules cannot be imported from evaluated text");
      return use(this.options.modules);
    } catch (error) {
      if (!(error instanceof CopalError)) throw error;
      this.#importError = error;
      return undefined;
    }
  }

  /** A name that could not be resolved comes here as "". */
  #readModule(name: string): string | undefined {
    const code = name === "" ? undefined : this.#forImport((modules) => modules.read(name));
    if (code === undefined) this.quickJs.raise(messageOf(this.#importError));
    return code;
  }

  #readGuest(name: string): string | undefined {
    const text = this.options.guest[name.slice(GUEST.length)];
    return text === undefined ? undefined : stripTypes(text);
  }
}
