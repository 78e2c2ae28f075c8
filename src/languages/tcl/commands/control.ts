import { BREAK, CONTINUE, fail, type Outcome, Signal } from "../errors.ts";
import { expressionOf, isTrue } from "../expr/expression.ts";
import type { Interp } from "../interp.ts";
import { matcherOf } from "../patterns/match.ts";
import { patternOf } from "../patterns/regex.ts";
import { type Script, scriptOf } from "../syntax/script.ts";
import { itemsOf, pairsOf } from "../values/lists.ts";
import { booleanOf } from "../values/numbers.ts";
import { List, stringOf, type Word } from "../values/word.ts";
import { type Commands, command, lastOf, takeOptions, wrongArguments } from "./define.ts";
import { captures } from "./regexp.ts";

const LOOP_USAGE = "varList list ?varList list ...? command";

/** Runs a body while `advance` holds. `collect` gets the result of each turn that ends normally. */
export function loop(tcl: Interp, advance: () => boolean, body: Script, collect?: (result: Word) => void): Outcome {
  while (advance()) {
    tcl.host.budget.step();
    const outcome = body(tcl);
    if (!(outcome instanceof Signal)) collect?.(outcome);
    else if (outcome.level === 0 && outcome.code === BREAK) break;
    else if (outcome.level > 0 || outcome.code !== CONTINUE) return outcome;
  }
  return "";
}

export function forEach(tcl: Interp, name: string, args: Word[], collect?: (result: Word) => void): Outcome {
  const body = scriptOf(args.pop() as Word);
  if (args.length % 2 !== 0) wrongArguments(`${name} ${LOOP_USAGE}`);
  const lanes = pairsOf(args, "").map(([names, list]) => ({
    names: itemsOf(names).map(stringOf),
    items: [...itemsOf(list)],
  }));
  if (lanes.some(({ names }) => names.length === 0)) fail(`${name} varlist is empty`);
  const turns = Math.max(...lanes.map(({ names, items }) => Math.ceil(items.length / names.length)));
  let turn = -1;
  const advance = (): boolean => {
    if (++turn === turns) return false;
    for (const { names, items } of lanes) {
      for (const [index, each] of names.entries()) tcl.variables.set(each, items[turn * names.length + index] ?? "");
    }
    return true;
  };
  return loop(tcl, advance, body, collect);
}

function runIf(tcl: Interp, ...words: Word[]): Outcome {
  let position = 0;
  const eat = (keyword: string): boolean => stringOf(words[position] ?? "") === keyword && ++position > 0;
  const take = (what: string): Word =>
    words[position++] ?? fail(`wrong # args: no ${what} "${stringOf(words[position - 2] ?? "if")}" argument`);
  let chosen: Word | undefined;
  do {
    const condition = take("expression after");
    eat("then");
    const body = take("script following");
    if (chosen === undefined && isTrue(tcl, condition)) chosen = body;
  } while (eat("elseif"));
  const otherwise = eat("else") || position < words.length ? take("script following") : undefined;
  if (position < words.length) fail('wrong # args: extra words after "else" clause in "if" command');
  chosen ??= otherwise;
  return chosen === undefined ? "" : tcl.run(chosen);
}

function runFor(tcl: Interp, start: Word, test: Word, next: Word, body: Word): Outcome {
  const [condition, step] = [expressionOf(test), scriptOf(next)];
  let outcome = tcl.run(start);
  let turns = 0;
  const advance = (): boolean => {
    if (turns++ > 0) outcome = step(tcl);
    return !(outcome instanceof Signal) && booleanOf(condition(tcl));
  };
  const ending = loop(tcl, advance, scriptOf(body));
  return outcome instanceof Signal && outcome.code !== BREAK ? outcome : ending;
}

function runSwitch(tcl: Interp, ...args: Word[]): Outcome {
  const options = takeOptions(args, "-exact -glob -indexvar= -matchvar= -nocase -regexp --", 2);
  const [subject = "", ...rest] = args;
  const cases = pairsOf(rest.length === 1 ? itemsOf(rest[0] as Word) : rest, "extra switch pattern with no body");
  const [lastPattern, lastBody] =
    cases.at(-1) ?? wrongArguments("switch ?-option ...? string {?pattern body ...? ?default body?}");
  if (stringOf(lastBody) === "-") fail(`no body specified for pattern "${stringOf(lastPattern)}"`);
  const mode = lastOf(options, "-exact -glob -regexp") ?? "-exact";
  const isDefault = (index: number): boolean => index === cases.length - 1 && stringOf(lastPattern) === "default";
  const first = cases.findIndex(
    ([pattern], index) => isDefault(index) || matcherOf(mode, pattern, options.has("-nocase"))(stringOf(subject)),
  );
  if (first < 0) return "";
  for (const option of ["-matchvar", "-indexvar"].filter((each) => options.has(each))) {
    if (mode !== "-regexp") fail(`${option} option requires -regexp option`);
    const match = isDefault(first) ? undefined : patternOf(cases[first]?.[0] ?? "", options)(stringOf(subject), 0);
    const groups = match ? captures(subject, match, option === "-indexvar") : [];
    tcl.variables.set(stringOf(options.get(option) as Word), new List(groups));
  }
  return tcl.run(cases.slice(first).find(([, body]) => stringOf(body) !== "-")?.[1] ?? "");
}

export const CONTROL_COMMANDS: Commands = {
  if: command("?arg ...?", runIf),
  for: command("start test next command", runFor),
  switch: command("?-option ...? string cases ?pattern body ...?", runSwitch),
  while: command("test command", (tcl, test, body) => {
    const condition = expressionOf(test);
    return loop(tcl, () => booleanOf(condition(tcl)), scriptOf(body));
  }),
  foreach: command(LOOP_USAGE, (tcl, ...args) => forEach(tcl, "foreach", args)),
  lmap: command(LOOP_USAGE, (tcl, ...args) => {
    const results: Word[] = [];
    return forEach(tcl, "lmap", args, (result) => results.push(result)) || new List(results);
  }),
  break: command("", () => new Signal(BREAK)),
  continue: command("", () => new Signal(CONTINUE)),
};
