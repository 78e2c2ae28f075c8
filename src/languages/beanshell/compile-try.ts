import { MISTAKE, mistake } from "../java/define.ts";
import { Throwable, throwableOf } from "../java/exceptions.ts";
import { describeValue } from "../model/convert.ts";
import { nullTarget } from "../model/dispatch.ts";
import { ScriptError } from "../model/errors.ts";
import { compileType, compileValue } from "./compile-expression.ts";
import { compileStatement, type Execute, type Jump } from "./compile-statement.ts";
import { Scope, Variable } from "./scope.ts";
import type { StatementOf } from "./syntax.ts";
import { isInstance } from "./types.ts";

export function compileThrow(node: StatementOf<"throw">): Execute {
  const evaluate = compileValue(node.value);
  return (scope) => {
    const value = evaluate(scope);
    if (value instanceof Throwable) throw value.toError();
    if (value === null) throw nullTarget("throw", value);
    throw mistake(`Only an exception can be thrown, and this is ${describeValue(value)}`);
  };
}

export function compileTry(node: StatementOf<"try">): Execute {
  const attempt = compileCatches(node);
  if (!node.cleanUp) return attempt;
  const cleanUp = compileStatement(node.cleanUp);
  return (scope) => {
    let jump: Jump | undefined;
    try {
      jump = attempt(scope);
    } catch (error) {
      // Past a limit no more code may run, or a `return` here would swallow the error.
      const overriding = error instanceof ScriptError && cleanUp(scope);
      if (overriding) return overriding;
      throw error;
    }
    return cleanUp(scope) ?? jump;
  };
}

function compileCatches(node: StatementOf<"try">): Execute {
  const body = compileStatement(node.body);
  const catches = node.catches.map(({ parameter, body }) => ({
    name: parameter.name,
    typeOf: parameter.type && compileType(parameter.type),
    handle: compileStatement(body),
  }));
  return (outer) => {
    try {
      return body(outer);
    } catch (error) {
      if (!(error instanceof ScriptError) || error.javaClass === MISTAKE) throw error;
      const thrown = throwableOf(error);
      const clause = catches.find(({ typeOf }) => !typeOf || isInstance(thrown, typeOf(outer)));
      if (!clause) throw error;
      const scope = new Scope(outer);
      scope.variables.set(clause.name, new Variable(thrown));
      return clause.handle(scope);
    }
  };
}
