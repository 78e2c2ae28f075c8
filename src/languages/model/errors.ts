import { CopalError, type Location } from "../../problem.ts";
import type { Value } from "./value.ts";

/** A failure in a script or template. Scripts can catch it, as a Java exception of class `javaClass`. */
export class ScriptError extends CopalError {
  /** Set by the innermost language that sees the error and knows its place. */
  declare at?: Location;
  readonly javaClass: string;
  /** What a script threw, if it threw an object of its own making. */
  readonly thrown: Value;

  constructor(message: string, options: { at?: Location; javaClass?: string; thrown?: Value; cause?: unknown } = {}) {
    super(message, options.at, { cause: options.cause });
    this.javaClass = options.javaClass ?? "java.lang.RuntimeException";
    this.thrown = options.thrown;
  }
}

/** A script ran past a limit. No script can catch this. */
export class LimitError extends CopalError {}
