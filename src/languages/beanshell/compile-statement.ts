import type { Location } from "../../problem.ts";
import { mistake } from "../java/define.ts";
import { zeroOf } from "../java/primitives.ts";
import type { Value } from "../model/value.ts";
import { compileBox } from "./boxing.ts";
import { compileCondition, compileExpression, compileType, compileValue } from "./compile-expression.ts";
import { compileEach, compileLoop, compileSwitch } from "./compile-loop.ts";
import { compileThrow, compileTry } from "./compile-try.ts";
import { located, placed } from "./locate.ts";
import { declareMethod } from "./methods.ts";
import { type Evaluate, Scope, Variable } from "./scope.ts";
import type { Statement, StatementOf } from "./syntax.ts";
import { assignable } from "./types.ts";

/** Why a statement did not run to its end. */
export interface Jump {
  readonly kind: "break" | "continue" | "return";
  readonly label?: string;
  readonly value?: Value;
  readonly at: Location;
}

export type Execute = Evaluate<Jump | undefined>;

/** A script or a method, in a frame that the caller made. Without a `return`, a last expression gives the value. */
export function compileBody(statements: readonly Statement[], endsInValue = true): Evaluate {
  const last = statements.at(-1);
  const execute = compileSequence(
    endsInValue && last?.kind === "expression"
      ? statements.with(-1, { kind: "return", value: last.expression, at: last.at })
      : statements,
  );
  return (scope) => resultOf(execute(scope));
}

function resultOf(jump: Jump | undefined): Value {
  if (!jump || jump.kind === "return") return jump?.value;
  const needed = jump.label ? `a statement labelled "${jump.label}"` : "a loop";
  throw placed(mistake(`This "${jump.kind}" is not inside ${needed}`), jump.at);
}

export function compileSequence(statements: readonly Statement[]): Execute {
  const steps = statements.map((statement) => compileStatement(statement));
  if (steps.length === 1) return steps[0] as Execute;
  return (scope) => {
    for (const step of steps) {
      const jump = step(scope);
      if (jump) return jump;
    }
    return undefined;
  };
}

/** Gives `execute` a scope of its own, if any of the statements needs one. */
export function scoped(statements: readonly Statement[], execute: Execute): Execute {
  return statements.some(({ kind }) => kind === "declare") ? (scope) => execute(new Scope(scope)) : execute;
}

export function compileStatement(node: Statement, labels: readonly string[] = []): Execute {
  switch (node.kind) {
    case "expression": {
      const evaluate = compileExpression(node.expression);
      return located(node.at, (scope) => void evaluate(scope));
    }
    case "declare":
      return located(node.at, compileDeclaration(node));
    case "method":
      return compileMethod(node);
    case "import":
      return ({ frame }) => {
        frame.imports = frame.imports.with(node.name, node.isStatic);
      };
    case "block":
      return scoped(node.body, compileSequence(node.body));
    case "if":
      return compileIf(node);
    case "loop":
      return located(node.at, compileLoop(node, labels));
    case "each":
      return located(node.at, compileEach(node, labels));
    case "switch":
      return located(node.at, compileSwitch(node));
    case "labeled": {
      const body = compileStatement(node.body, [...labels, node.label]);
      return (scope) => {
        const jump = body(scope);
        return jump?.kind === "break" && jump.label === node.label ? undefined : jump;
      };
    }
    case "break":
    case "continue":
      return () => node;
    case "return": {
      const value = node.value && compileExpression(node.value);
      return located(node.at, (scope) => ({ kind: "return", value: value?.(scope), at: node.at }));
    }
    case "throw":
      return located(node.at, compileThrow(node));
    case "try":
      return compileTry(node);
  }
}

function compileDeclaration({ declarators, isFinal }: StatementOf<"declare">): Execute {
  const variables = declarators.map(({ name, type, value }) => ({
    name,
    typeOf: type && compileType(type),
    initial: value && compileValue(value),
    boxOf: value && compileBox(value),
  }));
  return (scope) => {
    for (const { name, typeOf, initial, boxOf } of variables) {
      const type = typeOf?.(scope);
      let value = initial?.(scope);
      if (type && initial) value = assignable(value, type);
      else if (type && !isFinal) value = zeroOf(type.name);
      scope.declare(name, new Variable(value, type, isFinal, boxOf?.(scope)));
    }
  };
}

function compileMethod({ name, returns, parameters, body: statements }: StatementOf<"method">): Execute {
  const body = compileBody(statements, !returns);
  const returnType = returns && compileType(returns);
  const declared = parameters.map(({ name, type }) => ({ name, typeOf: type && compileType(type) }));
  return (scope) => {
    const typed = declared.map(({ name, typeOf }) => ({ name, type: typeOf?.(scope) }));
    declareMethod({ name, parameters: typed, returns: returnType?.(scope), body, frame: scope.frame });
  };
}

function compileIf(node: StatementOf<"if">): Execute {
  const branches = node.branches.map(({ condition, body }) => ({
    holds: compileCondition(condition),
    execute: compileStatement(body),
  }));
  const otherwise = node.otherwise && compileStatement(node.otherwise);
  return (scope) => {
    for (const { holds, execute } of branches) if (holds(scope)) return execute(scope);
    return otherwise?.(scope);
  };
}
