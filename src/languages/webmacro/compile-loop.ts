import { intOf, isNumeric } from "../java/boxes.ts";
import { mistake } from "../java/define.ts";
import { allowCharacters } from "../java/running.ts";
import { describeValue, iterate, toInteger, toRaw } from "../model/convert.ts";
import { compileBlock } from "./compile-block.ts";
import { compileExpression } from "./compile-expression.ts";
import { compileTarget } from "./compile-reference.ts";
import type { Emit, Scope, Unit } from "./scope.ts";
import type { Block, Count, Expression, Foreach } from "./syntax.ts";

export function compileForeach(unit: Unit, loop: Foreach): Emit {
  const assign = compileTarget(unit, loop.target);
  const assignIndex = loop.index && compileTarget(unit, loop.index);
  const list = compileExpression(unit, loop.list);
  const from = loop.from && compileInteger(unit, loop.from);
  const limit = loop.limit && compileInteger(unit, loop.limit);
  const turn = compileTurn(unit, loop.body);
  return (scope, output) => {
    const value = list(scope);
    const items = iterate(value);
    if (!items) {
      const advice = value instanceof Map ? ": use its keySet(), values() or entrySet()" : "";
      const found = value === undefined ? "an undefined value" : describeValue(value);
      throw mistake(`#foreach takes a list, an array or an iterator, but got ${found}${advice}`);
    }
    const first = from?.(scope) ?? 1;
    const most = limit?.(scope) ?? -1;
    if (most === 0) return;
    let done = 0;
    for (const item of items) {
      assign(scope, item);
      assignIndex?.(scope, (first + done) | 0);
      turn(scope, output);
      if (++done === most) break;
    }
  };
}

export function compileCount(unit: Unit, loop: Count): Emit {
  const assign = compileTarget(unit, loop.target);
  const from = compileInteger(unit, loop.from);
  const to = compileInteger(unit, loop.to);
  const step = loop.step && compileInteger(unit, loop.step);
  const turn = compileTurn(unit, loop.body);
  return (scope, output) => {
    const [first, last] = [from(scope), to(scope)];
    const stride = step?.(scope) ?? (first > last ? -1 : 1);
    if (stride === 0) throw mistake("The step of #count cannot be 0");
    for (let i = first; stride > 0 ? i <= last : i >= last; i += stride) {
      assign(scope, i);
      turn(scope, output);
    }
  };
}

/** A block that may run any number of times, and so draws on the budget. */
export function compileTurn(unit: Unit, block: Block): Emit {
  const body = compileBlock(unit, block);
  return (scope, output) => {
    scope.host.budget.step();
    body(scope, output);
    allowCharacters(output.length);
  };
}

function compileInteger(unit: Unit, expression: Expression): (scope: Scope) => number {
  const evaluate = compileExpression(unit, expression);
  return (scope) => {
    const value = evaluate(scope);
    return intOf(isNumeric(value) ? value : toInteger(value && toRaw(value).trim()));
  };
}
