import { mistake } from "../java/define.ts";
import { rawArgument } from "../java/text.ts";
import { ClassName } from "../model/dispatch.ts";
import type { Value } from "../model/value.ts";
import { arrayOf, newArray, readElement } from "./arrays.ts";
import { compileDistinct } from "./boxing.ts";
import { compileAssignment, compileStep } from "./compile-assignment.ts";
import { compileCall, compileNew } from "./compile-call.ts";
import { compileName, readField, undefinedVariable } from "./compile-name.ts";
import type { Imports } from "./imports.ts";
import { located } from "./locate.ts";
import { binaryOperator, truthOf, unaryOperator } from "./operators.ts";
import type { Evaluate } from "./scope.ts";
import type { Expression, ExpressionOf, TypeName } from "./syntax.ts";
import { cast, isInstance, resolveType, type Type } from "./types.ts";

/** The result may be void. */
export function compileExpression(node: Expression): Evaluate {
  switch (node.kind) {
    case "literal":
      return () => node.value;
    case "name":
      return compileName(node.parts);
    case "member": {
      const target = compileValue(node.target);
      return (scope) => readField(target(scope), node.name);
    }
    case "property": {
      const [target, name] = [compileValue(node.target), compileValue(node.name)];
      return (scope) => readField(target(scope), rawArgument(name(scope)));
    }
    case "index": {
      const [target, index] = [compileValue(node.target), compileValue(node.index)];
      return (scope) => readElement(target(scope), index(scope));
    }
    case "call":
      return compileCall(node);
    case "new":
      return compileNew(node);
    case "newArray": {
      const [type, sizes] = [compileType(node.type), compileValues(node.sizes)];
      return (scope) => newArray(type(scope), sizes(scope));
    }
    case "arrayOf": {
      const [type, items] = [compileType(node.type), compileValues(node.items)];
      return (scope) => arrayOf(type(scope), items(scope));
    }
    case "class": {
      const type = compileType(node.type);
      return (scope) => new ClassName(type(scope).name);
    }
    case "unary": {
      const [apply, operand] = [unaryOperator(node.operator), compileValue(node.operand)];
      return (scope) => apply(operand(scope));
    }
    case "step":
      return compileStep(node);
    case "binary":
      return compileBinary(node);
    case "instanceof": {
      const [operand, type] = [compileExpression(node.operand), compileType(node.type)];
      return (scope) => isInstance(operand(scope), type(scope));
    }
    case "cast": {
      const [operand, type] = [compileValue(node.operand), compileType(node.type)];
      return (scope) => cast(operand(scope), type(scope));
    }
    case "conditional": {
      const condition = compileCondition(node.condition);
      const [ifTrue, ifFalse] = [compileExpression(node.ifTrue), compileExpression(node.ifFalse)];
      return (scope) => (condition(scope) ? ifTrue(scope) : ifFalse(scope));
    }
    case "assign":
      return compileAssignment(node);
  }
}

/** An expression that must have a value. */
export function compileValue(node: Expression): Evaluate {
  const evaluate = compileExpression(node);
  if (node.kind === "binary" || (node.kind === "literal" && node.value !== undefined)) return evaluate;
  return (scope) => {
    const value = evaluate(scope);
    if (value !== undefined) return value;
    if (node.kind === "name") throw undefinedVariable(scope, node.parts.join("."));
    throw mistake(`A value is needed here, but ${node.kind === "call" ? `${node.name}() gave none` : "this is void"}`);
  };
}

export function compileValues(nodes: readonly Expression[]): Evaluate<Value[]> {
  const values = nodes.map(compileValue);
  return (scope) => values.map((value) => value(scope));
}

export function compileCondition(node: Expression): Evaluate<boolean> {
  const value = compileValue(node);
  return located(node.at, (scope) => truthOf(value(scope)));
}

export function compileType(name: TypeName): Evaluate<Type> {
  const known = new WeakMap<Imports, Type>();
  const resolve = (imports: Imports): Type => resolveType(name, imports);
  return ({ frame }) => known.getOrInsertComputed(frame.imports, resolve);
}

function compileBinary({ first, rest }: ExpressionOf<"binary">): Evaluate {
  const symbol = rest[0]?.operator ?? "";
  if (symbol === "&&" || symbol === "||") {
    const conditions = [first, ...rest.map(({ operand }) => operand)].map(compileCondition);
    if (symbol === "&&") return (scope) => conditions.every((condition) => condition(scope));
    return (scope) => conditions.some((condition) => condition(scope));
  }
  const compileOperand = ["==", "!=", "+"].includes(symbol) ? compileExpression : compileValue;
  const start = compileOperand(first);
  const steps = rest.map(({ operator, operand }) => ({
    apply: binaryOperator(operator),
    right: compileOperand(operand),
  }));
  const [only, more] = rest;
  const areDistinct = only && !more && /^[=!]=$/.test(symbol) ? compileDistinct(first, only.operand) : undefined;
  return (scope) => {
    let value = start(scope);
    for (const { apply, right } of steps) value = apply(value, right(scope));
    return areDistinct?.(scope) ? symbol === "!=" : value;
  };
}
