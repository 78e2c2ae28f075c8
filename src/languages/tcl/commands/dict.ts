import { fail, type Outcome, TclError } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { matchesGlob } from "../patterns/match.ts";
import { dictFrom, dictOf, itemsOf, pairsOf } from "../values/lists.ts";
import { booleanOf } from "../values/numbers.ts";
import { Dict, flag, joinWords, List, stringOf, type Word } from "../values/word.ts";
import { forEach } from "./control.ts";
import { choose, command, ensemble, wrongArguments } from "./define.ts";
import { appended } from "./list.ts";
import { increment, update } from "./variables.ts";

function lookUp(dictionary: Word, path: readonly Word[]): Word {
  return path.reduce(
    (found, key) => dictOf(found).entries.get(stringOf(key)) ?? fail(`key "${stringOf(key)}" not known in dictionary`),
    dictionary,
  );
}

function exists(dictionary: Word, path: readonly Word[]): boolean {
  try {
    lookUp(dictionary, path);
    return true;
  } catch (error) {
    if (error instanceof TclError) return false;
    throw error;
  }
}

type Change = (value: Word | undefined) => Word;

function changedAt(word: Word | undefined, [first, ...rest]: readonly Word[], change: Change): Word {
  if (first === undefined) return change(word);
  const dictionary = dictOf(word ?? "");
  return dictionary.with(stringOf(first), changedAt(dictionary.entries.get(stringOf(first)), rest, change));
}

function changeIn(tcl: Interp, name: Word, path: readonly Word[], change: Change): Word {
  return update(tcl, name, (dictionary) => changedAt(dictionary, path, change));
}

function merged(dictionaries: readonly Word[]): Dict {
  return new Dict(new Map(dictionaries.flatMap((each) => [...dictOf(each).entries])));
}

function matching(words: Iterable<Word>, pattern: Word): List {
  return new List([...words].filter((word) => matchesGlob(stringOf(pattern), stringOf(word))));
}

/** `collect` gets each turn's key, as the body left it, and its result. */
function forEntries(
  tcl: Interp,
  names: Word,
  word: Word,
  body: Word,
  collect?: (key: Word, result: Word) => void,
): Outcome {
  if (itemsOf(names).length !== 2) fail("must have exactly two variable names");
  const keyName = stringOf(itemsOf(names)[0] as Word);
  return forEach(tcl, "dict for", [names, dictOf(word), body], (result) =>
    collect?.(tcl.variables.get(keyName), result),
  );
}

function filter(tcl: Interp, word: Word, type: Word, ...rest: Word[]): Outcome {
  const kind = choose(type, ["key", "script", "value"], "filterType");
  const entries = [...dictOf(word).entries];
  if (kind !== "script") {
    const matches = (each: Word): boolean => rest.some((pattern) => matchesGlob(stringOf(pattern), stringOf(each)));
    return new Dict(new Map(entries.filter(([key, value]) => matches(kind === "key" ? key : value))));
  }
  if (rest.length !== 2) wrongArguments("dict filter dictionary script {keyVarName valueVarName} filterScript");
  const kept = new Set<string>();
  const keep = (key: Word, result: Word): unknown => booleanOf(result) && kept.add(stringOf(key));
  return (
    forEntries(tcl, rest[0] as Word, word, rest[1] as Word, keep) ||
    new Dict(new Map(entries.filter(([key]) => kept.has(key))))
  );
}

/** Runs a body with entries in variables, and writes those back. */
function withVariables(
  tcl: Interp,
  name: Word,
  path: readonly Word[],
  names: readonly [string, string][],
  body: Word,
): Outcome {
  const { variables } = tcl;
  const { entries } = dictOf(lookUp(variables.get(stringOf(name)), path));
  for (const [key, local] of names) {
    if (entries.has(key)) variables.set(local, entries.get(key) as Word);
    else variables.unset(local, false);
  }
  const writeBack = (dictionary: Dict, [key, local]: [string, string]): Dict => {
    const value = variables.peek(local);
    return value === undefined ? dictionary.without(key) : dictionary.with(key, value);
  };
  try {
    return tcl.run(body);
  } finally {
    if (variables.peek(stringOf(name)) !== undefined)
      changeIn(tcl, name, path, (inner = "") => names.reduce(writeBack, dictOf(inner)));
  }
}

export const dict = ensemble({
  create: command("?key value ...?", (_, ...words) => dictFrom(words)),
  get: command("dictionary ?key ...?", (_, word, ...path) => lookUp(dictOf(word), path)),
  exists: command("dictionary key ?key ...?", (_, word, ...path) => flag(exists(word, path))),
  size: command("dictionary", (_, word) => dictOf(word).entries.size),
  keys: command("dictionary ?pattern?", (_, word, pattern = "*") => matching(dictOf(word).entries.keys(), pattern)),
  values: command("dictionary ?pattern?", (_, word, pattern = "*") => matching(dictOf(word).entries.values(), pattern)),
  merge: command("?dictionary ...?", (_, ...words) => merged(words)),
  replace: command("dictionary ?key value ...?", (_, word, ...words) => merged([word, dictFrom(words)])),
  remove: command("dictionary ?key ...?", (_, word, ...keys) =>
    keys.reduce((rest: Dict, key) => rest.without(stringOf(key)), dictOf(word)),
  ),
  filter: command("dictionary filterType ?arg ...?", filter),
  set: command("dictVarName key ?key ...? value", (tcl, name, ...path) =>
    changeIn(tcl, name, path.slice(0, -1), () => path.at(-1) as Word),
  ),
  unset: command("dictVarName key ?key ...?", (tcl, name, ...path) => {
    const key = stringOf(path.pop() as Word);
    lookUp(tcl.variables.peek(stringOf(name)) ?? "", path);
    return changeIn(tcl, name, path, (inner = "") => dictOf(inner).without(key));
  }),
  append: command("dictVarName key ?value ...?", (tcl, name, key, ...parts) =>
    changeIn(tcl, name, [key], (value = "") => joinWords([value, ...parts])),
  ),
  lappend: command("dictVarName key ?value ...?", (tcl, name, key, ...items) =>
    changeIn(tcl, name, [key], (list) => appended(list, items)),
  ),
  incr: command("dictVarName key ?increment?", (tcl, name, key, by?) =>
    changeIn(tcl, name, [key], (value) => increment(value, by)),
  ),
  for: command("variables dictionary script", (tcl, names, word, body) => forEntries(tcl, names, word, body)),
  map: command("variables dictionary script", (tcl, names, word, body) => {
    const results: Word[] = [];
    return forEntries(tcl, names, word, body, (key, result) => results.push(key, result)) || dictFrom(results);
  }),
  update: command("dictVarName key varName ?key varName ...? script", (tcl, name, ...words) => {
    const names = pairsOf(words.slice(0, -1), "missing variable to go with key");
    return withVariables(
      tcl,
      name,
      [],
      names.map(([key, local]) => [stringOf(key), stringOf(local)]),
      words.at(-1) as Word,
    );
  }),
  with: command("dictVarName ?key ...? script", (tcl, name, ...path) => {
    const body = path.pop() as Word;
    const keys = [...dictOf(lookUp(tcl.variables.get(stringOf(name)), path)).entries.keys()];
    return withVariables(
      tcl,
      name,
      path,
      keys.map((key) => [key, key]),
      body,
    );
  }),
});
