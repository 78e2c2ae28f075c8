import { runCommand } from "../commands/define.ts";
import { fail, valueFrom } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { Reader } from "../syntax/reader.ts";
import { parseBraced } from "../syntax/script.ts";
import { parseCommandSubstitution, parseQuoted, parseVariable, type Substitute } from "../syntax/substitution.ts";
import { booleanOf, booleanWord, numberIn } from "../values/numbers.ts";
import { cached, flag, Literal, type Word } from "../values/word.ts";
import { BINARY, UNARY } from "./operators.ts";

const SPACE = /(?:\s|\\\r?\n)*/y;
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&^|]|(?:eq|ne|in|ni)(?![a-zA-Z_])/y;
const BARE_WORD = /0[xX][\da-fA-F]+|0[bBoO]\d+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+/y;

/** From the loosest binding to the tightest. */
const LEVELS = ["||", "&&", "|", "^", "&", "== != eq ne in ni", "< > <= >=", "<< >>", "+ -", "* / %", "**"];
const LEVEL_OF = new Map(LEVELS.flatMap((names, level) => names.split(" ").map((name) => [name, level] as const)));

export const expressionOf = cached((word): Substitute => {
  const reader = new Reader(word, "as code");
  const expression = parseChoice(reader);
  return reader.next === "" ? expression : complain(reader, "an operator");
});

export function isTrue(tcl: Interp, condition: Word): boolean {
  return booleanOf(expressionOf(condition)(tcl));
}

function complain(reader: Reader, wanted: string): never {
  const shown = reader.text.trim().slice(0, 60);
  return reader.fail(`syntax error in expression "${shown}": expected ${wanted}, but found ${reader.found}`);
}

function parseChoice(reader: Reader): Substitute {
  return reader.nested(() => {
    const test = parseBinary(reader, 0);
    if (!reader.eat("?")) return test;
    const whenTrue = parseChoice(reader);
    const whenFalse = reader.eat(":") ? parseChoice(reader) : complain(reader, '":"');
    return (tcl) => (booleanOf(test(tcl)) ? whenTrue(tcl) : whenFalse(tcl));
  });
}

function parseBinary(reader: Reader, lowest: number): Substitute {
  let left = parseUnary(reader);
  while (true) {
    reader.take(SPACE);
    const operator = reader.peek(OPERATOR);
    const level = LEVEL_OF.get(operator) ?? -1;
    if (level < lowest) return left;
    reader.eat(operator);
    left = combine(
      operator,
      left,
      reader.nested(() => parseBinary(reader, operator === "**" ? level : level + 1)),
    );
  }
}

function combine(operator: string, left: Substitute, right: Substitute): Substitute {
  if (operator === "&&") return (tcl) => flag(booleanOf(left(tcl)) && booleanOf(right(tcl)));
  if (operator === "||") return (tcl) => flag(booleanOf(left(tcl)) || booleanOf(right(tcl)));
  const apply = BINARY[operator as keyof typeof BINARY];
  return (tcl) => apply(left(tcl), right(tcl));
}

function parseUnary(reader: Reader): Substitute {
  reader.take(SPACE);
  const apply = UNARY[reader.next];
  if (!apply) return parseVariable(reader) ?? parseCommandSubstitution(reader) ?? parseOperand(reader);
  reader.offset++;
  const operand = reader.nested(() => parseUnary(reader));
  return (tcl) => apply(operand(tcl));
}

function parseOperand(reader: Reader): Substitute {
  if (reader.next === '"') return parseQuoted(reader);
  if (reader.next === "{") return parseBraced(reader);
  if (reader.eat("(")) {
    const inner = parseChoice(reader);
    return reader.eat(")") ? inner : complain(reader, '")"');
  }
  const start = reader.offset;
  const word = new Literal(reader.run(BARE_WORD), undefined);
  if (word.raw === "") complain(reader, "an operand");
  if (reader.take(/\s*\(/y)) return parseCall(reader, word.raw);
  if (numberIn(word) !== null || booleanWord(word.raw) !== undefined) return () => word;
  const advice = /^0\d+$/.test(word.raw) ? "a leading 0 makes a number octal" : `should be "$${word}" or "{${word}}"`;
  return reader.fail(`invalid bareword "${word}": ${advice}`, start);
}

function parseCall(reader: Reader, name: string): Substitute {
  const args: Substitute[] = [];
  if (!reader.take(/\s*\)/y)) {
    do args.push(parseChoice(reader));
    while (reader.eat(","));
    if (!reader.eat(")")) complain(reader, '")"');
  }
  const fullName = `tcl::mathfunc::${name}`;
  return (tcl) => {
    const found = tcl.find(fullName) ?? fail(`invalid command name "${fullName}"`);
    return valueFrom(
      runCommand(
        tcl,
        found,
        name,
        args.map((argument) => argument(tcl)),
      ),
    );
  };
}
