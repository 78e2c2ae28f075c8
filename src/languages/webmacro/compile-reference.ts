import { didYouMean } from "../../suggest.ts";
import { mistake, simpleName } from "../java/define.ts";
import { withLocation } from "../model/cursor.ts";
import {
  classOf,
  findReader,
  findWriter,
  nullTarget,
  type Reader,
  requireMethod,
  unknownMember,
} from "../model/dispatch.ts";
import type { Method, ScriptClass } from "../model/script-class.ts";
import type { Value } from "../model/value.ts";
import { compileExpression } from "./compile-expression.ts";
import type { Assign, Evaluate, Scope, Unit } from "./scope.ts";
import type { Reference, Step } from "./syntax.ts";
import { readVariable, writeVariable } from "./variables.ts";

export function compileReference(unit: Unit, { name, steps, offset }: Reference): Evaluate {
  let evaluate: Evaluate = (scope) => readVariable(scope, name);
  const [first] = steps;
  if (!first) return evaluate;
  if (steps.length === 1 && !first.args) {
    // Most references are as short as `$widget.caption`, and one closure is quicker than three.
    const read = memberReader(spell(name, []), first.name);
    return (scope) => {
      try {
        return read(readVariable(scope, name));
      } catch (error) {
        throw withLocation(error, unit.source, offset);
      }
    };
  }
  for (const [index, step] of steps.entries()) {
    const owner = spell(name, steps.slice(0, index));
    evaluate = step.args
      ? compileCall(
          evaluate,
          owner,
          step.name,
          step.args.map((argument) => compileExpression(unit, argument)),
        )
      : compileRead(evaluate, owner, step.name);
  }
  return (scope) => {
    try {
      return evaluate(scope);
    } catch (error) {
      throw withLocation(error, unit.source, offset);
    }
  };
}

function compileRead(target: Evaluate, owner: string, name: string): Evaluate {
  const read = memberReader(owner, name);
  return (scope) => read(target(scope));
}

/** Each step remembers what it found for the last class that it met, which is nearly always the next one too. */
function memberReader(owner: string, name: string): Reader {
  let knownType: ScriptClass | undefined;
  let read: Reader | undefined;
  return (value) => {
    if (value === undefined) return undefined;
    if (value === null) throw nullTarget(`read "${name}" of ${owner}, which is`, value);
    const type = classOf(value);
    if (type !== knownType) {
      read = findReader(type, name, name);
      knownType = type;
    }
    if (!read) throw unknownMember(type, name);
    return read(value);
  };
}

function compileCall(target: Evaluate, owner: string, name: string, args: readonly Evaluate[]): Evaluate {
  let knownType: ScriptClass | undefined;
  let knownMethod: Method | undefined;
  const [first] = args;
  return (scope) => {
    const value = target(scope);
    if (value === null || value === undefined) throw nullTarget(`call ${name}() on ${owner}, which is`, value);
    const type = classOf(value);
    if (type !== knownType || !knownMethod) {
      knownMethod = requireMethod(type, name, args.length);
      knownType = type;
    }
    const method = knownMethod;
    if (!first) return method.call(value);
    if (args.length === 1) return method.call(value, first(scope) ?? null);
    return method.call(value, ...args.map((argument) => argument(scope) ?? null));
  };
}

export function compileTarget(unit: Unit, reference: Reference): Assign {
  const { name, steps } = reference;
  const member = steps.at(-1)?.name;
  if (member === undefined) return (scope, value) => writeVariable(scope, name, value);
  const owner = spell(name, steps.slice(0, -1));
  const target = compileReference(unit, { ...reference, steps: steps.slice(0, -1) });
  return (scope, value) => {
    const object = target(scope);
    if (object === null || object === undefined) throw nullTarget(`set "${member}" of ${owner}, which is`, object);
    const type = classOf(object);
    const write = findWriter(type, member, member);
    if (!write) throw mistake(`${simpleName(type.name)} has no field or property "${member}" that can be set`);
    write(object, value ?? null);
  };
}

/** The error for printing a reference that has no value. */
export function unprintable(unit: Unit, scope: Scope, reference: Reference, value: Value): unknown {
  const { name, steps, offset } = reference;
  const written = spell(name, steps);
  const suggestion = scope.variables.has(name) ? "" : didYouMean(name, scope.variables.keys());
  const message =
    value === null
      ? `${written} is null and cannot be printed. Test it with #if first`
      : `${written} is not defined.${suggestion || " For a plain dollar sign, write \\$"}`;
  return withLocation(mistake(message), unit.source, offset);
}

/** A reference, for a message. */
function spell(name: string, steps: readonly Step[]): string {
  return `$${name}${steps.map((step) => `.${step.name}${step.args ? "()" : ""}`).join("")}`;
}
