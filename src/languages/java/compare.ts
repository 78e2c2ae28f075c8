import { describeValue, toInteger, unexpected } from "../model/convert.ts";
import { isText, rawOf } from "../model/markup.ts";
import { defineClass, type ScriptClass } from "../model/script-class.ts";
import { isScriptObject, type ScriptObject, type Value } from "../model/value.ts";
import { compareNumbers, isNumeric } from "./boxes.ts";
import { javaError, method, procedure } from "./define.ts";
import { runningBudget } from "./running.ts";

export type Order = (left: Value, right: Value) => number;

export function compareStrings(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let i = 0; i < shared; i++) {
    const difference = left.charCodeAt(i) - right.charCodeAt(i);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
}

export function naturalOrder(left: Value, right: Value): number {
  runningBudget().step();
  if (isText(left) && isText(right)) return compareStrings(rawOf(left), rawOf(right));
  if (isNumeric(left) && isNumeric(right)) return compareNumbers(left, right);
  if (typeof left === "boolean" && typeof right === "boolean") return Number(left) - Number(right);
  const compareTo = isScriptObject(left) && !isNumeric(left) && left.scriptClass.methods.get("compareTo");
  if (compareTo && right !== null) return toInteger(compareTo.call(left, right));
  const name = left === null || right === null ? "NullPointerException" : "ClassCastException";
  throw javaError(name, `Cannot compare ${describeValue(left)} with ${describeValue(right)}`);
}

/** The order of a `Comparator` argument; the natural one if there is none. */
export function orderOf(comparator: Value): Order {
  if (comparator === undefined || comparator === null) return naturalOrder;
  const compare = isScriptObject(comparator) && comparator.scriptClass.methods.get("compare");
  if (!compare) throw unexpected("a Comparator", comparator);
  return (left, right) => toInteger(compare.call(comparator, left, right));
}

export class Comparator implements ScriptObject {
  readonly scriptClass = COMPARATOR;

  constructor(readonly order: Order) {}
}

export function reversed(order: Order): Comparator {
  return new Comparator((left, right) => order(right, left));
}

export const COMPARATOR: ScriptClass = defineClass<Comparator>({
  name: "java.util.Comparator",
  methods: {
    compare: method("(left: unknown, right: unknown): number", (self, left, right) => self.order(left, right)),
    reversed: method("(): Comparator", (self) => reversed(self.order)),
  },
  staticMethods: {
    naturalOrder: procedure("(): Comparator", () => new Comparator(naturalOrder)),
    reverseOrder: procedure("(): Comparator", () => reversed(naturalOrder)),
  },
});
