import * as v from "valibot";
import { didYouMean } from "../suggest.ts";
import { type Command, type OptionSpec, type OptionSpecs, type OptionValues, UsageError } from "./command.ts";
import { Opts } from "./opts.ts";

const SCHEMAS = {
  flag: v.pipe(
    v.string(),
    v.regex(/^(true|false|yes|no|on|off|1|0)$/i, "true or false"),
    v.transform((text) => /^(true|yes|on|1)$/i.test(text)),
  ),
  integer: v.pipe(v.string(), v.regex(/^\+?\d{1,9}$/, "a whole number"), v.transform(Number)),
  text: v.pipe(v.string(), v.nonEmpty("a value")),
};

export function environmentName(option: string): string {
  return `COPAL_${option.toUpperCase().replaceAll("-", "_")}`;
}

/** Whether an option's value came from the command line, as opposed to its variable or nowhere. */
export function wasTyped(option: string, value: string | undefined): boolean {
  return value !== undefined && value !== process.env[environmentName(option)];
}

/** Reads a command's arguments. `-port 80`, `--port 80` and `--port=80` are the same, and beat `COPAL_PORT`. */
export function parseArguments(
  command: Command,
  args: readonly string[],
  environment: Readonly<Record<string, string | undefined>>,
): { options: OptionValues<OptionSpecs>; operands: string[] } {
  const { words, assigned } = normalise(args, command.options);
  const opts = new Opts(words);
  for (const [name, { type }] of Object.entries(command.options)) {
    opts.addOption(name, type === "flag" || assigned.has(name) ? Boolean : String);
  }

  const read = (name: string, spec: OptionSpec): boolean | number | string | undefined => {
    if (opts.getOptionBool(name)) {
      const text = assigned.get(name) ?? (spec.type === "flag" ? "true" : (opts.getOptionList(name)[0] ?? ""));
      return checked(spec, text, `The option --${name}`);
    }
    const inherited = spec.environment && environment[environmentName(name)];
    if (inherited) return checked(spec, inherited, environmentName(name));
    if (spec.required) throw new UsageError(`The option --${name} is required`);
    return undefined;
  };
  const options = Object.entries(command.options).map(([name, spec]) => [name, read(name, spec)]);
  return { options: Object.fromEntries(options), operands: checkedOperands(command.operands, opts.getOperands()) };
}

/** `Opts` tells one dash from two and knows no `=`, so both are settled before it sees the words. */
function normalise(args: readonly string[], specs: OptionSpecs): { words: string[]; assigned: Map<string, string> } {
  const words: string[] = [];
  const assigned = new Map<string, string>();
  for (const [index, arg] of args.entries()) {
    if (arg === "--") return { words: [...words, ...args.slice(index)], assigned };
    const [, name, value] = /^--?([^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    if (name !== undefined && !Object.hasOwn(specs, name)) {
      const known = Object.keys(specs).map((option) => `--${option}`);
      throw new UsageError(`Unknown option "${arg.split("=")[0]}".${didYouMean(`--${name}`, known)}`);
    }
    if (name !== undefined && words.includes(`-${name}`)) throw new UsageError(`The option --${name} is given twice`);
    if (name !== undefined && value !== undefined) assigned.set(name, value);
    words.push(name === undefined ? arg : `-${name}`);
  }
  return { words, assigned };
}

function checked({ type }: OptionSpec, text: string, source: string): boolean | number | string {
  const result = v.safeParse(SCHEMAS[type], text);
  if (result.success) return result.output;
  throw new UsageError(`${source} needs ${result.issues[0].message}${text && `, not "${text}"`}`);
}

function checkedOperands(names: readonly string[], operands: string[]): string[] {
  const missing = names[operands.length];
  if (missing !== undefined && !missing.startsWith("[")) throw new UsageError(`${missing} is missing`);
  const extra = operands[names.length];
  if (extra !== undefined && !names.at(-1)?.includes("..."))
    throw new UsageError(`Unexpected argument "${withoutPassword(extra)}"`);
  return operands;
}

function withoutPassword(text: string): string {
  return text.replace(/(:\/\/[^:/]*:).*@/s, "$1***@").replace(/(password=).*/is, "$1***");
}
