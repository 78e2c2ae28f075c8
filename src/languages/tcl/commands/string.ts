import { compareStrings } from "../../java/compare.ts";
import { allowItems, runningBudget } from "../../java/running.ts";
import { concatenate, mapRuns, repeat } from "../../java/text.ts";
import type { Text } from "../../model/markup.ts";
import { matchesGlob } from "../patterns/match.ts";
import { itemsOf, pairsOf } from "../values/lists.ts";
import { countOf, indexOf, rangeOf } from "../values/numbers.ts";
import { flag, joinWords, stringOf, textOf, type Word } from "../values/word.ts";
import { type Command, command, ensemble, takeAllOptions } from "./define.ts";
import { stringIs } from "./string-is.ts";

/** As in Tcl, a character with no single other case stays as it is, so offsets hold. */
function eachCharacter(change: (character: string) => string): (raw: string) => string {
  return (raw) => raw.replace(/[ -~]+|./gs, (part) => (change(part).length === part.length ? change(part) : part));
}

const lower = eachCharacter((character) => character.toLowerCase());
const upper = eachCharacter((character) => character.toUpperCase());

function compare(args: Word[]): number {
  const options = takeAllOptions(args, "-nocase -length=", 2);
  const length = countOf(options.get("-length") ?? -1);
  const [left = "", right = ""] = args.map((word) => stringOf(word).slice(0, length < 0 ? undefined : length));
  return Math.sign(options.has("-nocase") ? compareStrings(lower(left), lower(right)) : compareStrings(left, right));
}

function* mapped(word: Word, mapping: Word, ignoresCase: boolean): Generator<Text> {
  const fold = (each: Word): string => (ignoresCase ? lower(stringOf(each)) : stringOf(each));
  const pairs = pairsOf(itemsOf(mapping), "char map list unbalanced").map(
    ([key, to]) => [fold(key), textOf(to)] as const,
  );
  const [text, raw] = [textOf(word), fold(word)];
  let start = 0;
  for (let offset = 0; offset < raw.length; ) {
    runningBudget().step();
    const pair = pairs.find(([key]) => key !== "" && raw.startsWith(key, offset));
    if (pair) yield* [text.slice(start, offset), pair[1]];
    offset += pair ? pair[0].length : 1;
    if (pair) start = offset;
  }
  yield text.slice(start);
}

function trimming(fromLeft: boolean, fromRight: boolean): Command {
  return command("string ?chars?", (_, word, chars?) => {
    const raw = stringOf(word);
    const isCut = (character = ""): boolean =>
      chars === undefined ? /[\s\0]/.test(character) : stringOf(chars).includes(character);
    let [start, end] = [0, raw.length];
    while (fromLeft && start < end && isCut(raw[start])) start++;
    while (fromRight && start < end && isCut(raw[end - 1])) end--;
    return textOf(word).slice(start, end);
  });
}

function spliced(word: Word, first: Word, last: Word, change: (part: Text) => Text): Text {
  const text = textOf(word);
  const [start, end] = rangeOf(first, last, stringOf(word).length);
  return start === end ? text : concatenate([text.slice(0, start), change(text.slice(start, end)), text.slice(end)]);
}

function casing(change: (part: Text) => Text): Command {
  return command("string ?first? ?last?", (_, word, first?, last?) =>
    spliced(word, first ?? 0, last ?? first ?? "end", change),
  );
}

function range(word: Word, first: Word, last: Word): Text {
  return textOf(word).slice(...rangeOf(first, last, stringOf(word).length));
}

function reversed(word: Word): Text {
  allowItems(stringOf(word).length);
  const text = textOf(word);
  const characters = Array.from(stringOf(word).matchAll(/./gsu), (match) =>
    text.slice(match.index, match.index + match[0].length),
  );
  return concatenate(characters.reverse());
}

/** The offsets of the run of word characters at an index, or of the one other character there. */
function wordAt(word: Word, position: Word): [start: number, end: number] {
  const raw = stringOf(word);
  const index = Math.max(0, Math.min(raw.length - 1, indexOf(position, raw.length - 1)));
  for (const match of raw.matchAll(/[\p{L}\p{Nd}_]+|./gsu)) {
    if (match.index + match[0].length > index) return [match.index, match.index + match[0].length];
  }
  return [0, 0];
}

export const string = ensemble({
  bytelength: command("string", (_, word) => Buffer.byteLength(stringOf(word))),
  cat: command("?string ...?", (_, ...words) => joinWords(words)),
  compare: command("?-nocase? ?-length int? string1 string2", (_, ...args) => compare(args)),
  equal: command("?-nocase? ?-length int? string1 string2", (_, ...args) => flag(compare(args) === 0)),
  first: command("needleString haystackString ?startIndex?", (_, needle, word, start = 0) => {
    const raw = stringOf(word);
    return stringOf(needle) === "" ? -1 : raw.indexOf(stringOf(needle), indexOf(start, raw.length - 1));
  }),
  last: command("needleString haystackString ?lastIndex?", (_, needle, word, last = "end") =>
    stringOf(needle) === "" ? -1 : stringOf(range(word, 0, last)).lastIndexOf(stringOf(needle)),
  ),
  index: command("string charIndex", (_, word, index) => range(word, index, index)),
  is: stringIs,
  length: command("string", (_, word) => stringOf(word).length),
  map: command("?-nocase? charMap string", (_, ...args) => {
    const ignoresCase = takeAllOptions(args, "-nocase", 2).size > 0;
    return concatenate(mapped(args[1] as Word, args[0] as Word, ignoresCase));
  }),
  match: command("?-nocase? pattern string", (_, ...args) => {
    const ignoresCase = takeAllOptions(args, "-nocase", 2).size > 0;
    return flag(matchesGlob(stringOf(args[0] as Word), stringOf(args[1] as Word), ignoresCase));
  }),
  range: command("string first last", (_, word, first, last) => range(word, first, last)),
  repeat: command("string count", (_, word, count) => repeat(textOf(word), Math.max(0, countOf(count)))),
  replace: command("string first last ?string?", (_, word, first, last, added = "") =>
    spliced(word, first, last, () => textOf(added)),
  ),
  reverse: command("string", (_, word) => reversed(word)),
  tolower: casing((part) => mapRuns(part, lower)),
  totitle: casing((part) => concatenate([mapRuns(part.slice(0, 1), upper), mapRuns(part.slice(1), lower)])),
  toupper: casing((part) => mapRuns(part, upper)),
  trim: trimming(true, true),
  trimleft: trimming(true, false),
  trimright: trimming(false, true),
  wordend: command("string index", (_, word, index) => wordAt(word, index)[1]),
  wordstart: command("string index", (_, word, index) => wordAt(word, index)[0]),
});
