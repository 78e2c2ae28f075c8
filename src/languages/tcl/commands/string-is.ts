import { TclError } from "../errors.ts";
import { CHARACTER_CLASSES } from "../patterns/regex-syntax.ts";
import { itemsOf } from "../values/lists.ts";
import { booleanWord, numberIn } from "../values/numbers.ts";
import { flag, Real, stringOf, type Word } from "../values/word.ts";
import { choose, command, takeAllOptions } from "./define.ts";

/** Gives the offset of the first character that does not fit, or -1. */
type Test = (raw: string) => number;

function whole(holds: (raw: string) => boolean): Test {
  return (raw) => (holds(raw) ? -1 : 0);
}

function integerBelow(limit: number | bigint): Test {
  return (raw) => {
    const number = numberIn(raw);
    if (number === null || number instanceof Real) return /^\s*[-+]?\d+/.exec(raw)?.[0].length ?? 0;
    return number < limit && number > -limit ? -1 : 0;
  };
}

function isList(raw: string): boolean {
  try {
    itemsOf(raw);
    return true;
  } catch (error) {
    if (error instanceof TclError) return false;
    throw error;
  }
}

const TESTS = new Map<string, Test>([
  ...[...CHARACTER_CLASSES].map(([name, members]): [string, Test] => [
    { cntrl: "control", word: "wordchar" }[name] ?? name,
    (raw) => raw.search(new RegExp(`[^${members}]`, "u")),
  ]),
  ["boolean", whole((raw) => booleanWord(raw) !== undefined)],
  ["true", whole((raw) => booleanWord(raw) === true)],
  ["false", whole((raw) => booleanWord(raw) === false)],
  ["double", whole((raw) => numberIn(raw) !== null)],
  ["integer", integerBelow(2 ** 32)],
  ["wideinteger", integerBelow(2n ** 64n)],
  ["entier", integerBelow(Infinity)],
  ["list", whole(isList)],
]);

export const stringIs = command("class ?-strict? ?-failindex var? str", (tcl, kind, ...args) => {
  const name = choose(kind, [...TESTS.keys()].sort(), "class");
  const options = takeAllOptions(args, "-strict -failindex=", 1);
  const raw = stringOf(args[0] as Word);
  const isRefused = options.has("-strict") && name !== "list";
  const failure = raw === "" ? flag(isRefused) - 1 : (TESTS.get(name) as Test)(raw);
  const target = options.get("-failindex");
  if (failure >= 0 && target !== undefined) tcl.variables.set(stringOf(target), failure);
  return flag(failure < 0);
});
