import { joinText } from "../../model/markup.ts";
import { fail, leaveLevel, OK, type Outcome, Signal, valueFrom } from "../errors.ts";
import { expressionOf } from "../expr/expression.ts";
import type { Interp } from "../interp.ts";
import { Reader } from "../syntax/reader.ts";
import { literalOf } from "../syntax/script.ts";
import { parseSubstituted } from "../syntax/substitution.ts";
import { concat } from "../values/lists.ts";
import { countOf, numberIn } from "../values/numbers.ts";
import { stringOf, textOf, type Word } from "../values/word.ts";
import { TOP_FRAME } from "../variables.ts";
import { type Commands, command, ensemble, takeAllOptions, wrongArguments } from "./define.ts";
import { frameAt } from "./variables.ts";

const PACKAGES = new Map([
  ["Tcl", "8.6"],
  ["java", "1.4"],
]);

/** Runs a script at the global level, where `return` ends it. */
export function runWhole(tcl: Interp, script: Word): Word {
  const outcome = leaveLevel(tcl.runIn(TOP_FRAME, script));
  if (!(outcome instanceof Signal)) return outcome;
  return outcome.code === OK ? outcome.value : fail(`command returned bad code: ${outcome.code}`);
}

/** A single word is left as it is, since it may know its place and its compiled form. */
export function codeOf(words: readonly Word[]): Word {
  return words.length === 1 ? (words[0] as Word) : concat(words);
}

function requireChannel(word: Word): Word {
  if (!/^std(?:out|err)$/.test(stringOf(word))) fail(`can not find channel named "${stringOf(word)}"`);
  return "";
}

function puts(tcl: Interp, ...args: Word[]): Outcome {
  const text = textOf(args.pop() as Word);
  const endsLine = stringOf(args[0] ?? "") !== "-nonewline";
  if (!endsLine) args.shift();
  if (args.length > 1) wrongArguments("puts ?-nonewline? ?channelId? string");
  requireChannel(args[0] ?? "stdout");
  tcl.host.print(endsLine ? joinText(text, "\n") : text);
  return "";
}

function source(tcl: Interp, name: Word): Outcome {
  const found = tcl.host.findModule(stringOf(name));
  if (!found) fail(`couldn't read file "${stringOf(name)}": it is not on the search path`);
  return leaveLevel(tcl.runIn(tcl.variables.frame, literalOf(found)));
}

export const EVALUATION_COMMANDS: Commands = {
  puts: command("?-nonewline? ?channelId? string", puts),
  flush: command("channelId", (_, channel) => requireChannel(channel)),
  source: command("fileName", source),
  eval: command("arg ?arg ...?", (tcl, ...words) => tcl.runIn(tcl.variables.frame, codeOf(words))),
  expr: command("arg ?arg ...?", (tcl, ...words) => {
    const result = expressionOf(words.length === 1 ? codeOf(words) : concat(words.map(textOf)))(tcl);
    return numberIn(result) ?? result;
  }),
  uplevel: command("?level? command ?arg ...?", (tcl, ...words) => {
    const hasLevel = words.length > 1 && /^#?\d+$/.test(stringOf(words[0] as Word));
    return tcl.runIn(frameAt(tcl, hasLevel ? stringOf(words.shift() as Word) : "1"), codeOf(words));
  }),
  subst: command("?-nobackslashes? ?-nocommands? ?-novariables? string", (tcl, ...args) => {
    const options = takeAllOptions(args, "-nobackslashes -nocommands -novariables", 1);
    return parseSubstituted(new Reader(args[0] as Word, "as data"), undefined, {
      backslashes: !options.has("-nobackslashes"),
      commands: !options.has("-nocommands"),
      variables: !options.has("-novariables"),
    })(tcl);
  }),
  time: command("command ?count?", (tcl, script, count = 1) => {
    const [start, turns] = [performance.now(), countOf(count)];
    for (let turn = 0; turn < turns; turn++) valueFrom(tcl.invoke(["::eval", script]));
    return `${Math.round(((performance.now() - start) * 1000) / Math.max(1, turns))} microseconds per iteration`;
  }),
  package: ensemble({
    require: command(
      "package ?version?",
      (_, name) => PACKAGES.get(stringOf(name)) ?? fail(`can't find package ${stringOf(name)}`),
    ),
    provide: command("package ?version?", () => ""),
  }),
};
