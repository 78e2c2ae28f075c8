import { ScriptError } from "../model/errors.ts";
import { stringOf, type Word } from "./values/word.ts";

export const CODES: readonly string[] = ["ok", "error", "return", "break", "continue"];
export const [OK, ERROR, RETURN, BREAK, CONTINUE] = [0, 1, 2, 3, 4];

/** What `error` raises. Our own messages are worded as Tcl words them, since scripts match on them. */
export class TclError extends ScriptError {
  constructor(
    readonly value: Word,
    readonly errorCode: Word = "NONE",
    readonly errorInfo?: Word,
  ) {
    super(stringOf(value), { javaClass: "tcl.lang.TclException" });
  }
}

/** A `break`, `continue` or `return` on its way out. Commands return it, which is much cheaper than throwing. */
export class Signal {
  constructor(
    readonly code: number,
    readonly value: Word = "",
    /** How many procedures it must leave before `code` takes effect. */
    readonly level = 0,
    readonly options: ReadonlyMap<string, Word> = new Map(),
  ) {}
}

export type Outcome = Word | Signal;

export function fail(message: string): never {
  throw new TclError(message);
}

/** For a place that needs a value. A signal is thrown as far as the enclosing command, which returns it. */
export function valueFrom(outcome: Outcome): Word {
  if (outcome instanceof Signal) throw outcome;
  return outcome;
}

/** What a `return` with these settings gives. */
export function outcomeOf(code: number, value: Word, level: number, options: ReadonlyMap<string, Word>): Outcome {
  if (level > 0 || code > ERROR || code < OK) return new Signal(code, value, level, options);
  if (code === ERROR) throw new TclError(value, options.get("-errorcode"), options.get("-errorinfo"));
  return value;
}

/** What an outcome becomes as it leaves a procedure or a whole script. */
export function leaveLevel(outcome: Outcome): Outcome {
  if (!(outcome instanceof Signal)) return outcome;
  const { code, value, level, options } = outcome;
  if (level > 0) return outcomeOf(code, value, level - 1, options);
  if (code === BREAK || code === CONTINUE) fail(`invoked "${CODES[code]}" outside of a loop`);
  return code === RETURN ? value : outcome;
}
