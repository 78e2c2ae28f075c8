import type { Source } from "../../model/language.ts";
import { Markup } from "../../model/markup.ts";
import { type Outcome, Signal } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { itemsOf } from "../values/lists.ts";
import { cached, List, Literal, type Word } from "../values/word.ts";
import { located, Reader } from "./reader.ts";
import { parseQuoted, parseSubstituted, type Substitute } from "./substitution.ts";

/** Holds nothing of any interpreter, so all sessions share it. */
export type Script = (tcl: Interp) => Outcome;

const BLANKS = /(?:[ \t\v\f\r]|\\\r?\n)*/y;
const BETWEEN_COMMANDS = /(?:[ \t-\r;]+|\\\r?\n|#(?:[^\\\n]+|\\\r?.?)*)*/sy;
const WORD_END = /[ \t-\r;]|\\\r?\n/y;
const BRACKETED_WORD_END = /[ \t-\r;\]]|\\\r?\n/y;
const EXPANSION = /\{\*\}(?=[^ \t-\r;\]])/y;

export const scriptOf = cached((word): Script => {
  // A list is one command whose words need no parsing.
  if (word instanceof List) return (tcl) => tcl.invoke([...word.items]);
  return parseCommands(new Reader(word, "as code"), false);
});

const literals = new WeakMap<Source, Literal>();

/** A whole script as a word. Line ends are read as Tcl's `source` reads them. */
export function literalOf(source: Source): Literal {
  let literal = literals.get(source);
  if (!literal) {
    const text = source.text.replace(/\r\n?/g, "\n");
    literal = new Literal(new Markup(text), { source: { ...source, text }, offset: 0 });
    literals.set(source, literal);
  }
  return literal;
}

export function parseBracketed(reader: Reader): Script {
  const start = reader.offset++;
  const script = parseCommands(reader, true);
  return reader.eat("]") ? script : reader.fail("missing close-bracket", start);
}

function parseCommands(reader: Reader, isBracketed: boolean): Script {
  const commands: Script[] = [];
  for (reader.take(BETWEEN_COMMANDS); reader.next !== ""; reader.take(BETWEEN_COMMANDS)) {
    if (isBracketed && reader.next === "]") break;
    commands.push(parseCommand(reader, isBracketed));
  }
  if (commands.length === 1) return commands[0] as Script;
  return (tcl) => {
    let outcome: Outcome = "";
    for (const command of commands) {
      outcome = command(tcl);
      if (outcome instanceof Signal) break;
    }
    return outcome;
  };
}

function parseCommand(reader: Reader, isBracketed: boolean): Script {
  const origin = reader.originAt(reader.offset);
  const words: { substitute: Substitute; expands: boolean }[] = [];
  do {
    const expands = reader.take(EXPANSION) !== "";
    words.push({ substitute: parseWord(reader, isBracketed ? BRACKETED_WORD_END : WORD_END), expands });
    reader.take(BLANKS);
  } while (!["", "\n", ";"].includes(reader.next) && !(isBracketed && reader.next === "]"));
  return (tcl) => {
    try {
      let values: Word[] = [];
      for (const { substitute, expands } of words) {
        if (!expands) values.push(substitute(tcl));
        else values = values.concat(itemsOf(substitute(tcl)));
      }
      return tcl.invoke(values);
    } catch (error) {
      if (error instanceof Signal) return error;
      throw located(error, origin);
    }
  };
}

function parseWord(reader: Reader, end: RegExp): Substitute {
  const opener = reader.next;
  if (opener !== "{" && opener !== '"') return parseSubstituted(reader, end);
  const word = opener === "{" ? parseBraced(reader) : parseQuoted(reader);
  if (reader.next === "" || reader.peek(end)) return word;
  return reader.fail(`extra characters after close-${opener === "{" ? "brace" : "quote"}`);
}

export function parseBraced(reader: Reader): Substitute {
  const literal = reader.braced("missing close-brace");
  return () => literal;
}
