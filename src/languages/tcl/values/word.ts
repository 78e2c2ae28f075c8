import { allowItems } from "../../java/running.ts";
import { concatenate } from "../../java/text.ts";
import type { Source } from "../../model/language.ts";
import { Markup, rawOf, type Text } from "../../model/markup.ts";
import type { Handle } from "./handle.ts";
import { formatList } from "./list-format.ts";
import { Versioned } from "./versioned.ts";

/** Every Tcl value is a string. The other forms save converting it, and a `number` is always a safe integer. */
export type Word = Text | number | bigint | Real | List | Dict | Handle;

export interface Origin {
  readonly source: Source;
  readonly offset: number;
}

/** A constant word of a script. It knows where it stands, so that errors in a body can name their line. */
export class Literal extends Markup {
  /** The word as a number; null if it is none. */
  number: number | bigint | Real | null | undefined;

  constructor(
    text: Markup,
    readonly origin: Origin | undefined,
    /** As in the source, before continued lines were joined. */
    readonly written: Markup = text,
  ) {
    super(text.raw, text.textSpans);
  }
}

export class Real {
  constructor(readonly value: number) {}

  get text(): Text {
    const { value } = this;
    const size = Math.abs(value);
    if (!Number.isFinite(value)) return new Markup(String(value).replace("inity", ""));
    if (size !== 0 && (size < 1e-4 || size >= 1e17)) return new Markup(value.toExponential());
    const digits = Object.is(value, -0) ? "-0" : String(value);
    return new Markup(digits.includes(".") ? digits : `${digits}.0`);
  }
}

export class List extends Versioned<Word[]> {
  #text: Text | undefined;

  constructor(items: Word[]) {
    allowItems(items.length);
    super(items);
  }

  get items(): readonly Word[] {
    return this.store;
  }

  get text(): Text {
    this.#text ??= formatList(this.items.map(textOf));
    return this.#text;
  }

  /** An index just past the end appends. */
  with(index: number, item: Word): List {
    const { length, [index]: previous } = this.items;
    const undo = (items: Word[]): unknown => (previous === undefined ? items.pop() : items.splice(index, 1, previous));
    const next = this.succeed(length, (items) => new List(items), undo);
    next.store[index] = item;
    return next;
  }

  protected copy(items: Word[]): Word[] {
    return items.slice();
  }
}

export class Dict extends Versioned<Map<string, Word>> {
  #text: Text | undefined;

  get entries(): ReadonlyMap<string, Word> {
    return this.store;
  }

  get text(): Text {
    this.#text ??= formatList([...this.entries].flat().map(textOf));
    return this.#text;
  }

  with(key: string, item: Word): Dict {
    const previous = this.entries.get(key);
    const undo = (map: Map<string, Word>): unknown =>
      previous === undefined ? map.delete(key) : map.set(key, previous);
    const next = this.succeed(this.entries.size, (map) => new Dict(map), undo);
    allowItems(next.store.set(key, item).size);
    return next;
  }

  without(key: string): Dict {
    const map = this.copy(this.store);
    map.delete(key);
    return new Dict(map);
  }

  protected copy(map: Map<string, Word>): Map<string, Word> {
    return new Map(map);
  }
}

export function textOf(word: Word): Text {
  if (typeof word === "string" || word instanceof Markup) return word;
  return typeof word === "object" ? word.text : new Markup(String(word));
}

export function stringOf(word: Word): string {
  if (typeof word !== "object") return String(word);
  return word instanceof Markup ? word.raw : rawOf(word.text);
}

export function joinWords(words: readonly Word[], separator: Text = ""): Text {
  return concatenate(words.map(textOf), separator);
}

/** Tcl's true and false. */
export function flag(isTrue: boolean): number {
  return isTrue ? 1 : 0;
}

export function markupOf(text: Text): Markup {
  return typeof text === "string" ? new Markup(text, text === "" ? [] : [0, text.length]) : text;
}

/** Makes `convert` run once for each word that it is given, where that word is an object. */
export function cached<Result>(convert: (word: Word) => Result): (word: Word) => Result {
  const results = new WeakMap<object, Result>();
  return (word) => {
    if (typeof word !== "object") return convert(word);
    let result = results.get(word);
    if (result === undefined) {
      result = convert(word);
      results.set(word, result);
    }
    return result;
  };
}
