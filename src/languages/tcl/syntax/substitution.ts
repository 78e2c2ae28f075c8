import { MarkupBuilder } from "../../model/markup.ts";
import { valueFrom } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { joinWords, Literal, stringOf, type Word } from "../values/word.ts";
import type { Reader } from "./reader.ts";
import { parseBracketed } from "./script.ts";

export type Substitute = (tcl: Interp) => Word;

export interface Substitutions {
  readonly backslashes: boolean;
  readonly commands: boolean;
  readonly variables: boolean;
}

export const ALL: Substitutions = { backslashes: true, commands: true, variables: true };

const VARIABLE_START = /\$(?:[\w{(]|::)/y;
const VARIABLE_NAME = /(?:\w|::+)*/y;
const PLAIN = /.[^ \t-\r;"[\]$\\)]*/sy;

/** Reads text with substitutions in it, up to the end of the text or to where `stop` matches. */
export function parseSubstituted(reader: Reader, stop?: RegExp, allowed: Substitutions = ALL): Substitute {
  const parts: Substitute[] = [];
  const origin = reader.originAt(reader.offset);
  let constant = new MarkupBuilder();
  const endConstant = (): void => {
    const literal = new Literal(constant.build(), origin);
    parts.push(() => literal);
    constant = new MarkupBuilder();
  };
  while (reader.next !== "" && !(stop && reader.peek(stop))) {
    const part = (allowed.variables && parseVariable(reader)) || (allowed.commands && parseCommandSubstitution(reader));
    if (!part) constant.add(allowed.backslashes && reader.next === "\\" ? reader.escape() : reader.run(PLAIN));
    else if (constant.length > 0) endConstant();
    if (part) parts.push(part);
  }
  if (constant.length > 0 || parts.length === 0) endConstant();
  return parts.length === 1 ? (parts[0] as Substitute) : (tcl) => joinWords(parts.map((part) => part(tcl)));
}

export function parseQuoted(reader: Reader): Substitute {
  const start = reader.offset++;
  const quoted = parseSubstituted(reader, /"/y);
  return reader.eat('"') ? quoted : reader.fail('missing "', start);
}

export function parseCommandSubstitution(reader: Reader): Substitute | undefined {
  if (reader.next !== "[") return undefined;
  const script = reader.nested(() => parseBracketed(reader));
  return (tcl) => valueFrom(script(tcl));
}

export function parseVariable(reader: Reader): Substitute | undefined {
  const start = reader.offset;
  if (!reader.peek(VARIABLE_START)) return undefined;
  reader.offset++;
  if (reader.next === "{") {
    const name = (reader.take(/\{[^}]*\}/y) || reader.fail("missing close-brace for variable name", start)).slice(
      1,
      -1,
    );
    return (tcl) => tcl.variables.get(name);
  }
  const name = reader.take(VARIABLE_NAME);
  if (!reader.eat("(")) return (tcl) => tcl.variables.get(name);
  const index = reader.nested(() => parseSubstituted(reader, /\)/y));
  if (!reader.eat(")")) reader.fail("missing )", start);
  return (tcl) => tcl.variables.get(`${name}(${stringOf(index(tcl))})`);
}
