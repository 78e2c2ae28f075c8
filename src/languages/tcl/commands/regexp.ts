import { allowItems } from "../../java/running.ts";
import { concatenate } from "../../java/text.ts";
import type { Text } from "../../model/markup.ts";
import { fail, type Outcome } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { type Match, patternOf } from "../patterns/regex.ts";
import { indexOf } from "../values/numbers.ts";
import { List, stringOf, textOf, type Word } from "../values/word.ts";
import { type Commands, command, type Options, takeOptions, wrongArguments } from "./define.ts";

const SHARED_OPTIONS = "-all -expanded -line -lineanchor -linestop -nocase -start= --";
const REGSUB_USAGE = "?-option ...? exp string subSpec ?varName?";

/** `regsub` also takes an empty match at the very end, which `regexp` does not. */
function* matchesIn(pattern: Word, raw: string, options: Options, reachesEnd: boolean): Generator<Match> {
  const find = patternOf(pattern, options);
  let from = Math.max(0, Math.min(raw.length, indexOf(options.get("-start") ?? 0, raw.length - 1)));
  do {
    const match = find(raw, from);
    if (!match) return;
    yield match;
    const [start, end] = match[0];
    from = end > start ? end : end + ((raw.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
  } while (options.has("-all") && from < raw.length + Number(reachesEnd));
}

export function captures(word: Word, match: Match, asIndices: boolean): Word[] {
  return Array.from(match, (span): Word => {
    if (asIndices) return new List(span ? [span[0], span[1] - 1] : [-1, -1]);
    return span ? textOf(word).slice(...span) : "";
  });
}

function regexp(tcl: Interp, ...args: Word[]): Outcome {
  const options = takeOptions(args, `-indices -inline ${SHARED_OPTIONS}`, 2);
  const [pattern, word, ...names] = args as [Word, Word, ...Word[]];
  const [isInline, asIndices] = [options.has("-inline"), options.has("-indices")];
  if (isInline && names.length > 0) fail("regexp match variables not allowed when using -inline");
  const inline: Word[] = [];
  let count = 0;
  for (const match of matchesIn(pattern, stringOf(word), options, false)) {
    const groups = captures(word, match, asIndices);
    if (isInline) allowItems(inline.push(...groups));
    for (const [i, name] of names.entries()) tcl.variables.set(stringOf(name), groups[i] ?? (asIndices ? "-1 -1" : ""));
    count++;
  }
  return isInline ? new List(inline) : count;
}

/** The parts of a replacement, with `&`, `\1` and backslashes worked out. */
function* expand(replacement: Word, text: Text, match: Match): Generator<Text> {
  let start = 0;
  for (const { 0: token, index } of stringOf(replacement).matchAll(/&|\\[\d&\\]/g)) {
    yield textOf(replacement).slice(start, index);
    const group = token === "&" ? 0 : Number(token[1]);
    start = Number.isNaN(group) ? index + 1 : index + token.length;
    const span = match[group];
    if (span) yield text.slice(...span);
  }
  yield textOf(replacement).slice(start);
}

function regsub(tcl: Interp, ...args: Word[]): Outcome {
  const options = takeOptions(args, SHARED_OPTIONS, 3);
  if (args.length > 4) wrongArguments(`regsub ${REGSUB_USAGE}`);
  const [pattern, word, replacement, name] = args as [Word, Word, Word, Word?];
  const text = textOf(word);
  let count = 0;
  function* parts(): Generator<Text> {
    let start = 0;
    for (const match of matchesIn(pattern, stringOf(word), options, stringOf(pattern) !== "")) {
      yield text.slice(start, match[0][0]);
      yield* expand(replacement, text, match);
      start = match[0][1];
      count++;
    }
    yield text.slice(start);
  }
  const result = concatenate(parts());
  if (name === undefined) return result;
  tcl.variables.set(stringOf(name), result);
  return count;
}

export const REGEXP_COMMANDS: Commands = {
  regexp: command("?-option ...? exp string ?matchVar? ?subMatchVar ...?", regexp),
  regsub: command(REGSUB_USAGE, regsub),
};
