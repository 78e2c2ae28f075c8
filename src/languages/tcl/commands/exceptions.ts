import { ScriptError } from "../../model/errors.ts";
import { CODES, ERROR, fail, OK, type Outcome, outcomeOf, RETURN, Signal, TclError } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { dictFrom, dictOf, itemsOf } from "../values/lists.ts";
import { countOf, numberIn } from "../values/numbers.ts";
import { type Dict, List, stringOf, type Word } from "../values/word.ts";
import { type Commands, choose, command } from "./define.ts";

/** How a script ended, as `catch` reports it. */
interface Ending {
  readonly code: number;
  readonly value: Word;
  readonly options: Dict;
  /** Carries on as if nothing had caught it. */
  resume(): Outcome;
}

/** A limit is no `ScriptError`, so no script can catch one. */
function attempt(tcl: Interp, script: Word): Ending {
  try {
    const outcome = tcl.run(script);
    const { code, value, level, options } = outcome instanceof Signal ? outcome : new Signal(OK, outcome);
    const all = dictFrom([...[...options].flat(), "-code", code, "-level", level]);
    return { code: level > 0 ? RETURN : code, value, options: all, resume: () => outcome };
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    const {
      value,
      errorCode,
      errorInfo = value,
    } = error instanceof TclError ? error : new TclError(error.message, new List(["JAVA", error.javaClass]));
    tcl.variables.ensure("::errorCode").value = errorCode;
    tcl.variables.ensure("::errorInfo").value = errorInfo;
    const details = ["-errorcode", errorCode, "-errorinfo", errorInfo, "-errorline", error.at?.line ?? 1];
    const resume = (): never => {
      throw error;
    };
    return { code: ERROR, value, options: dictFrom(["-code", ERROR, "-level", 0, ...details]), resume };
  }
}

function store(tcl: Interp, { value, options }: Ending, [resultName, optionsName]: readonly Word[]): void {
  if (resultName !== undefined) tcl.variables.set(stringOf(resultName), value);
  if (optionsName !== undefined) tcl.variables.set(stringOf(optionsName), options);
}

function codeOf(word: Word): number {
  const named = CODES.indexOf(stringOf(word));
  const code = named >= 0 ? named : numberIn(word);
  if (typeof code === "number") return code;
  return fail(`bad completion code "${stringOf(word)}": must be ${CODES.join(", ")}, or an integer`);
}

function runReturn(_: Interp, ...args: Word[]): Outcome {
  const value = args.length % 2 === 0 ? "" : (args.pop() as Word);
  if (args.length === 0) return new Signal(OK, value, 1);
  const given = dictFrom(args).entries;
  const options = new Map([...dictOf(given.get("-options") ?? "").entries, ...given]);
  const [code, level] = [codeOf(options.get("-code") ?? OK), countOf(options.get("-level") ?? 1)];
  for (const name of ["-code", "-level", "-options"]) options.delete(name);
  return code === RETURN ? new Signal(OK, value, level + 1, options) : outcomeOf(code, value, level, options);
}

interface Handler {
  readonly names: Word;
  readonly body: Word;
  applies(ending: Ending): boolean;
}

function readHandlers(words: Word[]): { handlers: Handler[]; cleanUp: Word } {
  const handlers: Handler[] = [];
  while (words.length > 0) {
    const kind = choose(words.shift() as Word, ["finally", "on", "trap"], "handler type");
    if (kind === "finally") {
      return words.length === 1
        ? { handlers, cleanUp: words[0] as Word }
        : fail("finally must be last, with one script");
    }
    if (words.length < 3) fail(`wrong # args to ${kind} clause: must be "... ${kind} pattern variableList script"`);
    const [pattern, names, body] = words.splice(0, 3) as [Word, Word, Word];
    const [code, prefix] = kind === "on" ? [codeOf(pattern), []] : [ERROR, itemsOf(pattern).map(stringOf)];
    const applies = (ending: Ending): boolean =>
      ending.code === code &&
      prefix.every((part, i) => stringOf(itemsOf(ending.options.entries.get("-errorcode") ?? "")[i] ?? "") === part);
    handlers.push({ names, body, applies });
  }
  return { handlers, cleanUp: "" };
}

function runTry(tcl: Interp, body: Word, ...clauses: Word[]): Outcome {
  const { handlers, cleanUp } = readHandlers(clauses);
  let ending = attempt(tcl, body);
  const first = handlers.findIndex((each) => each.applies(ending));
  const handler = first < 0 ? undefined : handlers.slice(first).find((each) => stringOf(each.body) !== "-");
  if (handler) {
    store(tcl, ending, itemsOf(handler.names));
    ending = attempt(tcl, handler.body);
  }
  const last = tcl.run(cleanUp);
  return last instanceof Signal ? last : ending.resume();
}

export const EXCEPTION_COMMANDS: Commands = {
  return: command("?-option value ...? ?result?", runReturn),
  try: command("body ?handler ...? ?finally script?", runTry),
  catch: command("script ?resultVarName? ?optionVarName?", (tcl, script, ...names) => {
    const ending = attempt(tcl, script);
    store(tcl, ending, names);
    return ending.code;
  }),
  error: command("message ?errorInfo? ?errorCode?", (_, message, info?, code?) => {
    throw new TclError(message, code, stringOf(info ?? "") === "" ? undefined : info);
  }),
  throw: command("type message", (_, type, message) => {
    throw new TclError(message, type);
  }),
};
