import type { ScriptHost, Source } from "../model/language.ts";
import type { MarkupBuilder } from "../model/markup.ts";
import type { Value } from "../model/value.ts";
import type { MacroDefinition } from "./syntax.ts";

/** All that differs from one rendering to the next. The closures themselves are shared. */
export interface Scope {
  readonly variables: Map<string, Value>;
  readonly host: ScriptHost;
  /** The outside text for each hole of the template, in order. */
  readonly texts: readonly string[];
  /** The innermost macro call. */
  readonly call: Call | undefined;
  /** How many macro calls and includes are under way. */
  readonly depth: number;
}

export type Evaluate = (scope: Scope) => Value;
export type Assign = (scope: Scope, value: Value) => void;
export type Emit = (scope: Scope, output: MarkupBuilder) => void;

/** An argument is evaluated at each use, in the caller's scope. One that is a variable can be assigned to. */
export interface Argument {
  readonly evaluate: Evaluate;
  readonly assign: Assign | undefined;
}

export interface Call {
  readonly args: ReadonlyMap<string, Argument>;
  readonly caller: Scope;
}

export interface Macro {
  readonly definition: MacroDefinition;
  /** Compiled at the first call, since it may call macros that are defined after it. */
  body?: { emit?: Emit };
}

/** What the compiler knows of the template so far. */
export interface Unit {
  readonly source: Source;
  readonly macros: Map<string, Macro>;
  /** The number of each hole, by its offset. */
  readonly holes: ReadonlyMap<number, number>;
  /** Compiles a template that this one includes. */
  compileIncluded(source: Source): Emit;
}
