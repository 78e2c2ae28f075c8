import { javaError, mistake, simpleName } from "../java/define.ts";
import { runningBudget } from "../java/running.ts";
import { describeValue } from "../model/convert.ts";
import type { Value } from "../model/value.ts";
import { type Evaluate, type Frame, Variable } from "./scope.ts";
import { PRIMITIVES } from "./syntax.ts";
import { assignable, distance, type Type } from "./types.ts";

const DEEPEST_CALLS = 2000;

/** Farther than any declared type, so that a typed overload wins. */
const LOOSE_DISTANCE = 10;

/** A method that a script declared. */
export interface ScriptMethod {
  readonly name: string;
  readonly parameters: readonly { readonly name: string; readonly type: Type | undefined }[];
  readonly returns: Type | undefined;
  readonly body: Evaluate;
  readonly frame: Frame;
}

function signatureOf({ name, parameters }: ScriptMethod): string {
  return `${name}(${parameters.map(({ type }) => (type ? simpleName(type.name) : "any")).join(", ")})`;
}

/** Adds an overload, or replaces the one with the same parameter types. */
export function declareMethod(method: ScriptMethod): void {
  const { frame, name } = method;
  frame.methods ??= new Map();
  const others = frame.methods.get(name)?.filter((other) => signatureOf(other) !== signatureOf(method)) ?? [];
  frame.methods.set(name, [...others, method]);
}

/** The overload that fits best, from the nearest frame that has one that fits. */
export function findScriptMethod(start: Frame, name: string, args: readonly Value[]): ScriptMethod | undefined {
  for (let frame: Frame | undefined = start; frame; frame = frame.outer) {
    let best: ScriptMethod | undefined;
    let least = Infinity;
    for (const method of frame.methods?.get(name) ?? []) {
      const total = totalDistance(method, args);
      if (total < least) [best, least] = [method, total];
    }
    if (best) return best;
  }
  return undefined;
}

function totalDistance({ parameters }: ScriptMethod, args: readonly Value[]): number {
  if (parameters.length !== args.length) return Infinity;
  return parameters.reduce((sum, { type }, index) => sum + (type ? distance(args[index], type) : LOOSE_DISTANCE), 0);
}

export function methodsInReach(frame: Frame | undefined): ScriptMethod[] {
  return frame ? [...(frame.methods?.values() ?? []), methodsInReach(frame.outer)].flat() : [];
}

export function noOverloadFits(overloads: readonly ScriptMethod[], args: readonly Value[]): Error {
  const given = args.map(describeValue).join(", ") || "no arguments";
  return mistake(`${overloads.map(signatureOf).join(" or ")} cannot be called with ${given}`);
}

let depth = 0;

export function invoke({ name, parameters, returns, body, frame }: ScriptMethod, args: readonly Value[]): Value {
  runningBudget().step();
  if (depth >= DEEPEST_CALLS) {
    throw javaError("StackOverflowError", `Calls of ${name}() are nested more than ${DEEPEST_CALLS} deep`);
  }
  const locals = frame.inner();
  for (const [index, { name, type }] of parameters.entries()) {
    locals.variables.set(name, new Variable(type ? assignable(args[index], type) : args[index], type));
  }
  depth++;
  try {
    const result = body(locals);
    if (result === undefined && PRIMITIVES.has(returns?.name ?? "")) throw mistake(`${name}() returned no value`);
    if (!returns || result === undefined) return result;
    if (returns.name === "void") throw mistake(`${name}() is void, so it cannot return a value`);
    return assignable(result, returns);
  } finally {
    depth--;
  }
}
