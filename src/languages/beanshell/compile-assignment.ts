import { JavaChar } from "../java/boxes.ts";
import { asPrimitive } from "../java/primitives.ts";
import { rawArgument } from "../java/text.ts";
import { writeMember } from "../model/dispatch.ts";
import type { Value } from "../model/value.ts";
import { elementTypeOf, readElement, writeElement } from "./arrays.ts";
import { type Box, compileBox } from "./boxing.ts";
import { compileValue } from "./compile-expression.ts";
import { readField, undefinedVariable } from "./compile-name.ts";
import { binaryOperator, unaryOperator } from "./operators.ts";
import type { Evaluate, Scope } from "./scope.ts";
import { ScriptedObject } from "./scripted-object.ts";
import type { Expression, ExpressionOf } from "./syntax.ts";

/** Works out what to store. `earlier` is given only to compound assignments. */
type Change = (scope: Scope, earlier: Value) => Value;

export function compileAssignment({ operator, target, value }: ExpressionOf<"assign">): Evaluate {
  const right = compileValue(value);
  if (operator === "") return compileStore(target, right, false, compileBox(value));
  const apply = binaryOperator(operator);
  return compileStore(target, (scope, earlier) => apply(earlier, right(scope)), true);
}

export function compileStep({ by, isPrefix, target }: ExpressionOf<"step">): Evaluate {
  const [add, requireNumber] = [binaryOperator("+"), unaryOperator("+")];
  let before: Value;
  const change: Change = (_, earlier) => {
    before = earlier;
    const sum = add(requireNumber(earlier), by);
    return earlier instanceof JavaChar ? asPrimitive(sum, "char") : sum;
  };
  const store = compileStore(target, change, true);
  return (scope) => {
    const after = store(scope);
    return isPrefix ? after : before;
  };
}

/** The parts of the target are evaluated once, and before the value, as in Java. */
function compileStore(
  target: Expression,
  change: Change,
  isCompound: boolean,
  boxOf?: Evaluate<Box | undefined>,
): Evaluate {
  if (target.kind === "index") {
    const [arrayOf, indexOf] = [compileValue(target.target), compileValue(target.index)];
    return (scope) => {
      const [array, index] = [arrayOf(scope), indexOf(scope)];
      if (!isCompound) return writeElement(array, index, change(scope, undefined));
      return writeElement(array, index, asPrimitive(change(scope, readElement(array, index)), elementTypeOf(array)));
    };
  }
  if (target.kind === "name" && target.parts.length === 1) {
    const [name = ""] = target.parts;
    if (!isCompound) return (scope) => scope.assign(name, change(scope, undefined), scope.find(name), boxOf?.(scope));
    return (scope) => {
      const variable = scope.find(name);
      if (!variable) throw undefinedVariable(scope, name);
      return scope.assign(name, asPrimitive(change(scope, variable.value), variable.type?.name), variable);
    };
  }
  const [ownerOf, nameOf] = compileField(target as ExpressionOf<"name" | "member" | "property">);
  return (scope) => {
    const [owner, name] = [ownerOf(scope), rawArgument(nameOf(scope))];
    const value = change(scope, isCompound ? readField(owner, name) : undefined);
    if (owner instanceof ScriptedObject) owner.write(name, value);
    else writeMember(owner, name, value);
    return value;
  };
}

function compileField(field: ExpressionOf<"name" | "member" | "property">): [owner: Evaluate, name: Evaluate] {
  if (field.kind === "property") return [compileValue(field.target), compileValue(field.name)];
  if (field.kind === "member") return [compileValue(field.target), () => field.name];
  return [compileValue({ ...field, parts: field.parts.slice(0, -1) }), () => field.parts.at(-1)];
}
