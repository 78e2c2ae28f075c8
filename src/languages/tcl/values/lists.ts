import { allowItems, runningBudget } from "../../java/running.ts";
import { MarkupBuilder, type Text } from "../../model/markup.ts";
import { fail } from "../errors.ts";
import { Reader } from "../syntax/reader.ts";
import { Handle } from "./handle.ts";
import { SPACE } from "./list-format.ts";
import { cached, Dict, joinWords, List, stringOf, textOf, type Word } from "./word.ts";

const WHITE = /[ \t-\r]*/y;

const parsedList = cached((word) => new List(word instanceof Dict ? [...word.entries].flat() : parseItems(word)));

export function listOf(word: Word): List {
  if (word instanceof List) return word;
  return (word instanceof Handle && word.asList()) || parsedList(word);
}

export function itemsOf(word: Word): readonly Word[] {
  return listOf(word).items;
}

export function pairsOf(items: readonly Word[], complaint: string): [Word, Word][] {
  if (items.length % 2 !== 0) fail(complaint);
  return Array.from({ length: items.length / 2 }, (_, i) => items.slice(i * 2, i * 2 + 2) as [Word, Word]);
}

export function dictFrom(items: readonly Word[]): Dict {
  return new Dict(new Map(pairsOf(items, "missing value to go with key").map(([key, item]) => [stringOf(key), item])));
}

const parsedDict = cached((word) => dictFrom(itemsOf(word)));

export function dictOf(word: Word): Dict {
  if (word instanceof Dict) return word;
  return word instanceof Handle ? dictFrom(itemsOf(word)) : parsedDict(word);
}

/** What `concat` gives, and what `eval` runs. Lists stay lists, so that their items keep their form. */
export function concat(words: readonly Word[]): Word {
  if (words.length > 0 && words.every((word) => word instanceof List)) return new List(words.flatMap(itemsOf));
  return joinWords(
    words.map(trimmed).filter((text) => String(text) !== ""),
    SPACE,
  );
}

function trimmed(word: Word): Text {
  const raw = stringOf(word);
  const end = raw.trimEnd().length;
  return textOf(word).slice(
    raw.length - raw.trimStart().length,
    Math.min(raw.length, raw[end - 1] === "\\" ? end + 1 : end),
  );
}

function parseItems(word: Word): Word[] {
  const reader = new Reader(word, "as data");
  const items: Word[] = [];
  for (reader.take(WHITE); reader.next !== ""; reader.take(WHITE)) {
    runningBudget().step();
    allowItems(items.push(parseItem(reader)));
  }
  return items;
}

function parseItem(reader: Reader): Word {
  const start = reader.offset;
  if (reader.next !== "{" && !reader.eat('"')) return parseEscaped(reader, /[^ \t-\r\\]+/y);
  const isBraced = reader.offset === start;
  const item = isBraced ? reader.braced("unmatched open brace in list") : parseEscaped(reader, /[^"\\]+/y);
  if (!isBraced && !reader.eat('"')) reader.fail("unmatched open quote in list", start);
  const rest = reader.peek(/[^ \t-\r]{1,20}/y);
  if (rest) reader.fail(`list element in ${isBraced ? "braces" : "quotes"} followed by "${rest}" instead of space`);
  return item;
}

function parseEscaped(reader: Reader, plain: RegExp): Text {
  const builder = new MarkupBuilder();
  while (reader.next === "\\" || reader.peek(plain))
    builder.add(reader.next === "\\" ? reader.escape() : reader.run(plain));
  return builder.build();
}
