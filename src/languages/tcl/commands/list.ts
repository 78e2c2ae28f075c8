import { allowItems } from "../../java/running.ts";
import { fail } from "../errors.ts";
import { SPACE } from "../values/list-format.ts";
import { concat, itemsOf, listOf } from "../values/lists.ts";
import { countOf, indexOf, rangeOf } from "../values/numbers.ts";
import { joinWords, List, stringOf, textOf, type Word } from "../values/word.ts";
import { type Commands, command } from "./define.ts";
import { update } from "./variables.ts";

export function appended(list: Word | undefined, items: readonly Word[]): List {
  return items.reduce((longer: List, item) => longer.with(longer.items.length, item), listOf(list ?? ""));
}

/** The item at a path of indices into nested lists, if there is one. */
export function itemAt(list: Word, path: readonly Word[]): Word | undefined {
  let found: Word | undefined = list;
  for (const index of path) {
    const items: readonly Word[] = itemsOf(found ?? "");
    found = items[indexOf(index, items.length - 1)];
  }
  return found;
}

/** Indices may be given one by one, or as one list. */
function pathOf(indices: readonly Word[]): readonly Word[] {
  return indices.length === 1 && typeof indices[0] !== "number" ? itemsOf(indices[0] as Word) : indices;
}

function replacedAt(word: Word, [first, ...rest]: readonly Word[], value: Word): Word {
  if (first === undefined) return value;
  const list = listOf(word);
  const index = indexOf(first, list.items.length - 1);
  if (index < 0 || index > list.items.length) fail("list index out of range");
  return list.with(index, replacedAt(list.items[index] ?? "", rest, value));
}

function split(word: Word, separators: string): List {
  const [text, raw] = [textOf(word), stringOf(word)];
  const parts: Word[] = [];
  let [start, offset] = [0, 0];
  for (const character of raw) {
    const end = offset + character.length;
    if (separators === "" || separators.includes(character)) {
      allowItems(parts.push(text.slice(start, separators === "" ? end : offset)));
      start = end;
    }
    offset = end;
  }
  if (raw !== "" && separators !== "") parts.push(text.slice(start));
  return new List(parts);
}

export const LIST_COMMANDS: Commands = {
  list: command("?arg ...?", (_, ...items) => new List(items)),
  concat: command("?arg ...?", (_, ...words) => concat(words)),
  join: command("list ?joinString?", (_, list, separator = SPACE) => joinWords(itemsOf(list), textOf(separator))),
  split: command("string ?splitChars?", (_, word, separators = " \t\n\r") => split(word, stringOf(separators))),
  llength: command("list", (_, list) => itemsOf(list).length),
  lindex: command("list ?index ...?", (_, list, ...indices) => itemAt(list, pathOf(indices)) ?? ""),
  lreverse: command("list", (_, list) => new List(itemsOf(list).toReversed())),
  lappend: command("varName ?value ...?", (tcl, name, ...items) => update(tcl, name, (list) => appended(list, items))),
  lrange: command("list first last", (_, list, first, last) => {
    const items = itemsOf(list);
    return new List(items.slice(...rangeOf(first, last, items.length)));
  }),
  linsert: command("list index ?element ...?", (_, list, index, ...added) => {
    const items = itemsOf(list);
    return new List(items.toSpliced(Math.max(0, indexOf(index, items.length)), 0, ...added));
  }),
  lreplace: command("list first last ?element ...?", (_, list, first, last, ...added) => {
    const items = itemsOf(list);
    const [start, end] = rangeOf(first, last, items.length);
    return new List(items.toSpliced(start, end - start, ...added));
  }),
  lrepeat: command("count ?value ...?", (_, count, ...items) => {
    if (countOf(count) < 0) fail(`bad count "${stringOf(count)}": must be integer >= 0`);
    const length = countOf(count) * items.length;
    allowItems(length);
    return new List(Array.from({ length }, (_, index) => items[index % items.length] as Word));
  }),
  lassign: command("list ?varName ...?", (tcl, list, ...names) => {
    const items = itemsOf(list);
    for (const [index, name] of names.entries()) tcl.variables.set(stringOf(name), items[index] ?? "");
    return new List(items.slice(names.length));
  }),
  lset: command("listVar ?index ...? value", ({ variables }, name, ...indices) => {
    const value = indices.pop() as Word;
    return variables.set(stringOf(name), replacedAt(variables.get(stringOf(name)), pathOf(indices), value));
  }),
};
