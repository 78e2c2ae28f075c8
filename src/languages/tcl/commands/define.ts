import { fail, type Outcome } from "../errors.ts";
import type { Interp } from "../interp.ts";
import { stringOf, type Word } from "../values/word.ts";

export interface Parameter {
  readonly name: string;
  readonly fallback: Word | undefined;
}

export interface Procedure {
  readonly parameters: readonly Parameter[];
  readonly body: Word;
}

export interface Command {
  /** As in Tcl's manual: `varName ?newValue?`. */
  readonly usage: string;
  readonly fewest: number;
  readonly most: number;
  readonly procedure?: Procedure;
  /** Where the first argument chooses the command to run. */
  readonly subcommands?: ReadonlyMap<string, Command>;
  run(tcl: Interp, ...args: Word[]): Outcome;
}

export type Commands = Readonly<Record<string, Command>>;

/** The usage also fixes how many arguments a call may have. */
export function command(usage: string, run: Command["run"]): Command {
  const count = (text: string): number => text.match(/[^\s?]+/g)?.length ?? 0;
  const most = usage.includes("...") ? Infinity : count(usage);
  return { usage, fewest: count(usage.replace(/\?[^?]*\?|\.\.\./g, "")), most, run };
}

export function ensemble(commands: Commands): Command {
  const subcommands = new Map(Object.entries(commands).sort(([a], [b]) => (a < b ? -1 : 1)));
  return { ...command("subcommand ?arg ...?", () => ""), subcommands };
}

export function runCommand(tcl: Interp, chosen: Command, name: string, args: Word[]): Outcome {
  if (args.length < chosen.fewest || args.length > chosen.most) wrongArguments(`${name} ${chosen.usage}`);
  const { subcommands } = chosen;
  if (!subcommands) return chosen.run(tcl, ...args);
  const typed = stringOf(args[0] as Word);
  const full = subcommands.has(typed) ? typed : choose(typed, [...subcommands.keys()], "subcommand");
  return runCommand(tcl, subcommands.get(full) as Command, `${name} ${full}`, args.slice(1));
}

export function wrongArguments(usage: string): never {
  return fail(`wrong # args: should be "${usage.trimEnd()}"`);
}

/** The name that a word spells, or begins as no other does. */
export function choose<Name extends string>(word: Word, names: readonly Name[], noun = "option"): Name {
  const typed = stringOf(word);
  const begun = names.filter((name) => name.startsWith(typed));
  const found = begun.length === 1 && typed !== "" ? begun[0] : begun.find((name) => name === typed);
  if (found) return found;
  const choices = new Intl.ListFormat("en", { type: "disjunction" }).format(names);
  return fail(`${noun === "subcommand" ? "unknown or ambiguous" : "bad"} ${noun} "${typed}": must be ${choices}`);
}

export type Options = Map<string, Word>;

/**
 * Takes options off the front of `args`, leaving at least `kept` words. In `names`, an option that takes a value ends
 * in "=". The result is in the order of last mention, so that a later option can override an earlier one.
 */
export function takeOptions(args: Word[], names: string, kept: number): Options {
  const declared = names.split(" ");
  const options: Options = new Map();
  while (args.length > kept && stringOf(args[0] as Word).startsWith("-")) {
    const name = choose(
      args.shift() as Word,
      declared.map((each) => each.replace("=", "")),
    );
    if (name === "--") break;
    const takesValue = declared.includes(`${name}=`);
    if (takesValue && args.length === kept) fail(`"${name}" option must be followed by a value`);
    options.delete(name);
    options.set(name, takesValue ? (args.shift() as Word) : 1);
  }
  return options;
}

/** As `takeOptions`, for a command whose last `kept` words are all that is not an option. */
export function takeAllOptions(args: Word[], names: string, kept: number): Options {
  const options = takeOptions(args, names, kept);
  if (args.length > kept) choose(args[0] as Word, names.replaceAll("=", "").split(" "));
  return options;
}

/** The last that was given of some options that exclude each other. */
export function lastOf(options: Options, names: string): string | undefined {
  return [...options.keys()].findLast((name) => names.split(" ").includes(name));
}
