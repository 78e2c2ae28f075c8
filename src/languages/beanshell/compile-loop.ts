import { isNumeric } from "../java/boxes.ts";
import { mistake } from "../java/define.ts";
import { ListIterator } from "../java/iterator.ts";
import { runningBudget } from "../java/running.ts";
import { charsOf } from "../java/text.ts";
import { describeValue, iterate, valuesEqual } from "../model/convert.ts";
import { nullTarget } from "../model/dispatch.ts";
import { isText } from "../model/markup.ts";
import type { Value } from "../model/value.ts";
import { compileCondition, compileType, compileValue } from "./compile-expression.ts";
import { compileSequence, compileStatement, type Execute, type Jump, scoped } from "./compile-statement.ts";
import { isSame } from "./operators.ts";
import { Scope, Variable } from "./scope.ts";
import type { StatementOf } from "./syntax.ts";
import { assignable } from "./types.ts";

function endsLoop({ kind, label }: Jump, labels: readonly string[]): boolean {
  return kind !== "continue" || (label !== undefined && !labels.includes(label));
}

/** A bare `break` has done its work once its loop or switch ends. Any other jump goes on outwards. */
function outwards(jump: Jump): Jump | undefined {
  return jump.kind === "break" && !jump.label ? undefined : jump;
}

export function compileLoop(node: StatementOf<"loop">, labels: readonly string[]): Execute {
  const [start, update, body] = [
    compileSequence(node.start),
    compileSequence(node.updates),
    compileStatement(node.body),
  ];
  const holds = node.condition ? compileCondition(node.condition) : () => true;
  return scoped(node.start, (scope) => {
    const budget = runningBudget();
    start(scope);
    for (let goesOn = node.isDo || holds(scope); goesOn; goesOn = holds(scope)) {
      budget.step();
      const jump = body(scope);
      if (jump && endsLoop(jump, labels)) return outwards(jump);
      update(scope);
    }
    return undefined;
  });
}

export function compileEach(node: StatementOf<"each">, labels: readonly string[]): Execute {
  const [items, body] = [compileValue(node.items), compileStatement(node.body)];
  const { name } = node.variable;
  const typeOf = node.variable.type && compileType(node.variable.type);
  return (outer) => {
    const [budget, scope, type] = [runningBudget(), new Scope(outer), typeOf?.(outer)];
    for (const item of itemsOf(items(outer))) {
      budget.step();
      if (type) scope.variables.set(name, new Variable(assignable(item ?? null, type), type));
      else scope.assign(name, item ?? null, scope.find(name));
      const jump = body(scope);
      if (jump && endsLoop(jump, labels)) return outwards(jump);
    }
    return undefined;
  };
}

function itemsOf(value: Value): Iterable<Value> {
  if (value === null) throw nullTarget("loop over", value);
  if (Array.isArray(value)) return new ListIterator(value);
  const items = isText(value) ? charsOf(value) : iterate(value);
  if (!items) throw mistake(`Cannot loop over ${describeValue(value)}`);
  return items;
}

export function compileSwitch(node: StatementOf<"switch">): Execute {
  const subjectOf = compileValue(node.subject);
  const cases = node.cases.flatMap(({ value, start }) => (value ? [{ label: compileValue(value), start }] : []));
  const fallback = node.cases.find(({ value }) => !value)?.start ?? node.body.length;
  const steps = node.body.map((statement) => compileStatement(statement));
  return scoped(node.body, (scope) => {
    const subject = subjectOf(scope);
    const matches = isNumeric(subject) ? isSame : valuesEqual;
    for (const step of steps.slice(cases.find(({ label }) => matches(subject, label(scope)))?.start ?? fallback)) {
      const jump = step(scope);
      if (jump) return outwards(jump);
    }
    return undefined;
  });
}
