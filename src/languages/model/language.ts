import type { Budget } from "./budget.ts";
import type { Text } from "./markup.ts";
import type { ScriptClass } from "./script-class.ts";
import type { Value } from "./value.ts";

/** Code and where it starts. A language compiles each such object once, and keeps the result in a `WeakMap`. */
export interface Source {
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

/** All that a language gets from whoever embeds it. */
export interface ScriptHost {
  readonly budget: Budget;
  /** Takes what `print`, `puts` and `console.log` write. */
  print(text: Text): void;
  /** An allow-listed class of the embedder, by its full Java name. */
  findClass(name: string): ScriptClass | undefined;
  /** A module on the search path, by a name such as `resources/scripts/money.ts`. The same object each time. */
  findModule(name: string): Source | undefined;
}

export type Variables = Readonly<Record<string, Value>>;

/** One language's globals, for one session. Calls may nest. Failures are `ScriptError` or `LimitError`. */
export interface Interpreter {
  /** Runs code whose imports, functions and variables stay for all later code, as `onImport` does. */
  runTopLevel(source: Source, variables: Variables): Value;
  /** Runs code as the body of a function. `variables` hold for this run, also in the functions that it calls. */
  runEvent(source: Source, variables: Variables): Value;
  /** Frees what the garbage collector cannot. */
  dispose(): void;
}

export interface Language {
  /** Loads whatever the language needs. Await it once before the first `createInterpreter`. */
  prepare(host: Pick<ScriptHost, "budget">): Promise<void>;
  /** Throws a `ScriptError` if the code does not parse. Runs nothing. */
  checkSyntax(source: Source): void;
  createInterpreter(host: ScriptHost): Interpreter;
}
