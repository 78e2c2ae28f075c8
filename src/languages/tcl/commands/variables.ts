import { fail } from "../errors.ts";
import { BINARY } from "../expr/operators.ts";
import type { Interp } from "../interp.ts";
import { matcherOf, matchesGlob } from "../patterns/match.ts";
import { itemsOf, pairsOf } from "../values/lists.ts";
import { integerOf } from "../values/numbers.ts";
import { flag, joinWords, List, stringOf, type Word } from "../values/word.ts";
import { type Frame, TOP_FRAME, tailOf } from "../variables.ts";
import { type Commands, choose, command, ensemble } from "./define.ts";

/** The frame that a level names: `2` counts up from the current one, and `#2` down from the global one. */
export function frameAt(tcl: Interp, level: string): Frame {
  let frame: Frame | undefined = tcl.variables.frame;
  const wanted = level.startsWith("#") ? Number(level.slice(1)) : frame.level - Number(level);
  while (frame && frame.level !== wanted) frame = frame.caller;
  return frame ?? fail(`bad level "${level}"`);
}

export function increment(value: Word | undefined, by: Word = 1): Word {
  return BINARY["+"](integerOf(value ?? 0), integerOf(by));
}

/** Sets a variable to what `change` makes of its value, if it has one. */
export function update(tcl: Interp, name: Word, change: (value: Word | undefined) => Word): Word {
  return tcl.variables.set(stringOf(name), change(tcl.variables.peek(stringOf(name))));
}

function entriesOf(tcl: Interp, name: Word, pattern?: Word): [string, Word][] {
  return [...(tcl.variables.find(stringOf(name))?.elements ?? [])].flatMap(([key, { value }]): [string, Word][] =>
    value !== undefined && (pattern === undefined || matchesGlob(stringOf(pattern), key)) ? [[key, value]] : [],
  );
}

const array = ensemble({
  exists: command("arrayName", (tcl, name) => flag(tcl.variables.find(stringOf(name))?.elements !== undefined)),
  get: command("arrayName ?pattern?", (tcl, name, pattern?) => new List(entriesOf(tcl, name, pattern).flat())),
  names: command("arrayName ?mode? ?pattern?", (tcl, name, ...rest) => {
    const pattern = rest.pop() ?? "*";
    const matches = matcherOf(choose(rest[0] ?? "-glob", ["-exact", "-glob", "-regexp"]), pattern, false);
    return new List(
      entriesOf(tcl, name)
        .map(([key]) => key)
        .filter(matches),
    );
  }),
  set: command("arrayName list", (tcl, name, list) => {
    const pairs = pairsOf(itemsOf(list), "list must have an even number of elements");
    for (const [key, value] of pairs) tcl.variables.set(`${stringOf(name)}(${stringOf(key)})`, value);
    const variable = tcl.variables.ensure(stringOf(name));
    if (variable.value !== undefined) fail(`can't array set "${stringOf(name)}": variable isn't array`);
    variable.elements ??= new Map();
    return "";
  }),
  size: command("arrayName", (tcl, name) => entriesOf(tcl, name).length),
  unset: command("arrayName ?pattern?", (tcl, name, pattern?) => {
    const variable = tcl.variables.find(stringOf(name));
    if (variable && pattern === undefined) variable.elements = undefined;
    for (const [key] of entriesOf(tcl, name, pattern)) variable?.elements?.delete(key);
    return "";
  }),
});

export const VARIABLE_COMMANDS: Commands = {
  array,
  set: command("varName ?newValue?", (tcl, name, value?) =>
    value === undefined ? tcl.variables.get(stringOf(name)) : tcl.variables.set(stringOf(name), value),
  ),
  unset: command("?-nocomplain? ?--? ?name ...?", (tcl, ...words) => {
    const names = words.map(stringOf);
    const mustExist = names[0] !== "-nocomplain";
    if (!mustExist) names.shift();
    if (names[0] === "--") names.shift();
    for (const name of names) tcl.variables.unset(name, mustExist);
    return "";
  }),
  incr: command("varName ?increment?", (tcl, name, by?) => update(tcl, name, (value) => increment(value, by))),
  append: command("varName ?value ...?", (tcl, name, ...parts) =>
    parts.length === 0
      ? tcl.variables.get(stringOf(name))
      : update(tcl, name, (value = "") => joinWords([value, ...parts])),
  ),
  global: command("?varName ...?", ({ variables }, ...names) => {
    if (!variables.frame.locals) return "";
    for (const name of names.map(stringOf)) variables.link(tailOf(name), variables.ensure(name, TOP_FRAME));
    return "";
  }),
  upvar: command("?level? otherVar localVar ?otherVar localVar ...?", (tcl, ...names) => {
    const frame = frameAt(tcl, names.length % 2 === 0 ? "1" : stringOf(names.shift() as Word));
    for (const [other, local] of pairsOf(names, "")) {
      tcl.variables.link(stringOf(local), tcl.variables.ensure(stringOf(other), frame));
    }
    return "";
  }),
  variable: command("?name value ...?", ({ variables }, ...words) => {
    for (let i = 0; i < words.length; i += 2) {
      const name = stringOf(words[i] as Word);
      const variable = variables.declare(name);
      if (variables.frame.locals) variables.link(tailOf(name), variable);
      variable.value = words[i + 1] ?? variable.value;
    }
    return "";
  }),
};
