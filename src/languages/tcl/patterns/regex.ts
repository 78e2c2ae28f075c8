import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";
import { messageOf } from "../../../problem.ts";
import { runningBudget } from "../../java/running.ts";
import type { Options } from "../commands/define.ts";
import { stringOf, type Word } from "../values/word.ts";
import { badPattern, quoted, translate } from "./regex-syntax.ts";

/** Where the match and each group start and end. A group that took no part has nothing. */
export type Match = readonly [whole: Span, ...groups: (Span | undefined)[]];
type Span = readonly [start: number, end: number];
export type Find = (text: string, from: number) => Match | undefined;

/** The letters by which a pattern can set each option itself, as in `(?i)`. */
const LETTERS = Object.entries({
  "-nocase": "i",
  "-expanded": "x",
  "-line": "n",
  "-linestop": "p",
  "-lineanchor": "w",
});
const NEEDS_BACKTRACKING = /\(\?<?[=!]|\\[1-9]|[*+?}]\?/;

const compiled = new LRUCache<string, Find>({ max: 500, maxSize: 1_000_000, sizeCalculation: (_, key) => key.length });

export function patternOf(word: Word, options: Options): Find {
  const letters = LETTERS.map(([option, letter]) => (options.has(option) ? letter : "")).join("");
  const key = `${letters} ${stringOf(word)}`;
  const find = compiled.get(key) ?? compile(stringOf(word), letters);
  compiled.set(key, find);
  return find;
}

function compile(written: string, given: string): Find {
  const [prefix = "", own = ""] = /^\*\*\*=|^\(\?([imnpqswx]+)\)/.exec(written) ?? [];
  const letters = given + (prefix === "***=" ? "q" : own);
  const pattern = written.slice(prefix.length);
  const modes = { isExpanded: letters.includes("x"), stopsAtLines: /[mnp]/.test(letters) };
  const source = letters.includes("q") ? quoted(pattern) : translate(pattern, modes);
  const flags = `s${letters.includes("i") ? "i" : ""}${/[mnw]/.test(letters) ? "m" : ""}`;
  try {
    const regex = new RegExp(source, `dgu${flags}`);
    // Among alternatives Tcl takes the longest, and `RegExp` the first. RE2 can do as Tcl does.
    const hasAlternatives = source.includes("|") && !NEEDS_BACKTRACKING.test(source);
    return timed(hasAlternatives ? longestMatch(`(?${flags})${source}`) : firstMatch(regex));
  } catch (error) {
    return badPattern(messageOf(error).replace("Invalid regular expression: ", ""));
  }
}

/** One search can be slow, so the clock is read after each. */
function timed(find: Find): Find {
  return (text, from) => {
    const match = find(text, from);
    if (runningBudget().isSpent) throw runningBudget().timeError();
    return match;
  };
}

function firstMatch(regex: RegExp): Find {
  return (text, from) => {
    regex.lastIndex = from;
    return regex.exec(text)?.indices as Match | undefined;
  };
}

function longestMatch(source: string): Find {
  const regex = RE2JS.compile(source, RE2JS.LONGEST_MATCH);
  return (text, from) => {
    const matcher = regex.matcher(text);
    if (!matcher.find(from)) return undefined;
    const spanOf = (group: number): Span => [matcher.start(group), matcher.end(group)];
    const groups = Array.from({ length: regex.groupCount() }, (_, index) => spanOf(index + 1));
    return [spanOf(0), ...groups.map((span) => (span[0] < 0 ? undefined : span))];
  };
}
