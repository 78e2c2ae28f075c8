import { compareStrings } from "../../java/compare.ts";
import { fail, type Outcome, valueFrom } from "../errors.ts";
import { compareNumbers } from "../expr/operators.ts";
import type { Interp } from "../interp.ts";
import { matcherOf } from "../patterns/match.ts";
import { itemsOf } from "../values/lists.ts";
import { countOf, floatOf, indexOf, integerOf } from "../values/numbers.ts";
import { List, Real, stringOf, type Word } from "../values/word.ts";
import { type Commands, command, lastOf, type Options, takeAllOptions } from "./define.ts";
import { itemAt } from "./list.ts";

const ORDER_OPTIONS = "-ascii -decreasing -dictionary -increasing -index= -integer -nocase -real";

/** Runs of digits compare as numbers. Case and leading zeros only break ties. */
function dictionaryOrder(left: string, right: string): number {
  const [a, b] = [left.match(/\d+|\D/g) ?? [], right.match(/\d+|\D/g) ?? []];
  let tie = 0;
  for (const [index, x] of a.entries()) {
    const y = b[index];
    if (y === undefined) break;
    const areNumbers = /\d/.test(x) && /\d/.test(y);
    const order = areNumbers ? compareNumbers(BigInt(x), BigInt(y)) : compareStrings(x.toLowerCase(), y.toLowerCase());
    if (order !== 0) return order;
    tie ||= areNumbers ? x.length - y.length : compareStrings(x, y);
  }
  return a.length - b.length || tie;
}

function orderOf(tcl: Interp, options: Options): (a: Word, b: Word) => number {
  const fold = (word: Word): string => (options.has("-nocase") ? stringOf(word).toLowerCase() : stringOf(word));
  switch (lastOf(options, "-ascii -command -dictionary -integer -real")) {
    case "-integer":
      return (a, b) => compareNumbers(integerOf(a), integerOf(b));
    case "-real":
      return (a, b) => compareNumbers(new Real(floatOf(a)), new Real(floatOf(b)));
    case "-dictionary":
      return (a, b) => dictionaryOrder(stringOf(a), stringOf(b));
    case "-command":
      return (a, b) => countOf(valueFrom(tcl.invoke([...itemsOf(options.get("-command") as Word), a, b])));
    default:
      return (a, b) => compareStrings(fold(a), fold(b));
  }
}

function keyOf(item: Word, options: Options): Word {
  const path = options.get("-index");
  if (path === undefined) return item;
  return itemAt(item, itemsOf(path)) ?? fail(`element ${stringOf(path)} missing from sublist "${stringOf(item)}"`);
}

function lsort(tcl: Interp, ...args: Word[]): Outcome {
  const options = takeAllOptions(args, `${ORDER_OPTIONS} -command= -indices -stride= -unique`, 1);
  const items = [...itemsOf(args[0] as Word)];
  const stride = countOf(options.get("-stride") ?? 1);
  if (options.has("-stride") && stride < 2) fail("stride length must be at least 2");
  if (items.length % stride !== 0) fail("list size must be a multiple of the stride length");
  const groups = Array.from({ length: items.length / stride }, (_, index) => {
    const members = items.slice(index * stride, (index + 1) * stride);
    const key = keyOf(stride > 1 && options.has("-index") ? new List(members) : (members[0] as Word), options);
    return { key, printed: options.has("-indices") ? members.map((_, i): Word => index * stride + i) : members };
  });
  const order = orderOf(tcl, options);
  const sign = lastOf(options, "-increasing -decreasing") === "-decreasing" ? -1 : 1;
  groups.sort((a, b) => {
    tcl.host.budget.step();
    return sign * order(a.key, b.key);
  });
  const isKept = (key: Word, next?: Word): boolean =>
    !options.has("-unique") || next === undefined || order(key, next) !== 0;
  return new List(groups.flatMap(({ key, printed }, index) => (isKept(key, groups[index + 1]?.key) ? printed : [])));
}

function lsearch(tcl: Interp, ...args: Word[]): Outcome {
  const options = takeAllOptions(args, `${ORDER_OPTIONS} -all -exact -glob -inline -not -regexp -sorted -start=`, 2);
  const [list, pattern] = args as [Word, Word];
  const items = itemsOf(list);
  const mode = lastOf(options, "-exact -glob -regexp -sorted") ?? "-glob";
  const order = orderOf(tcl, options);
  const matchesPattern =
    mode === "-glob" || mode === "-regexp" ? matcherOf(mode, pattern, options.has("-nocase")) : undefined;
  const found: Word[] = [];
  for (let i = Math.max(0, indexOf(options.get("-start") ?? 0, items.length - 1)); i < items.length; i++) {
    tcl.host.budget.step();
    const key = keyOf(items[i] as Word, options);
    if ((matchesPattern?.(stringOf(key)) ?? order(key, pattern) === 0) === options.has("-not")) continue;
    found.push(options.has("-inline") ? (items[i] as Word) : i);
    if (!options.has("-all")) break;
  }
  return options.has("-all") ? new List(found) : (found[0] ?? (options.has("-inline") ? "" : -1));
}

export const SORTING_COMMANDS: Commands = {
  lsort: command("?-option value ...? list", lsort),
  lsearch: command("?-option value ...? list pattern", lsearch),
};
