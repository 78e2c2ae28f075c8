import { CopalError } from "../problem.ts";

export interface OptionSpec {
  readonly type: "flag" | "integer" | "text";
  /** The placeholder shown in help, such as `DIR`. */
  readonly value?: string;
  readonly help: string;
  readonly required?: true;
  /** Whether `COPAL_<NAME>` stands in when the option is absent. */
  readonly environment?: true;
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

type ValueOf<Spec extends OptionSpec> = Spec["type"] extends "flag"
  ? boolean
  : Spec["type"] extends "integer"
    ? number
    : string;

export type OptionValues<Specs extends OptionSpecs> = {
  readonly [Name in keyof Specs]: ValueOf<Specs[Name]> | (Specs[Name]["required"] extends true ? never : undefined);
};

/** 0 done, 1 problems found. Wrong usage, which is 2, is thrown as a `UsageError`. */
export type ExitStatus = 0 | 1;

/** A file in `commands/` exports one of these as `command`, and `commands.ts` lists it with its summary. */
export interface Command<Specs extends OptionSpecs = OptionSpecs> {
  /** Positional arguments, such as `["DIR"]`. `[DIR]` is optional, and `URI...` repeats. */
  readonly operands: readonly string[];
  readonly options: Specs;
  /** Whole command lines. */
  readonly examples: readonly string[];
  /** A `CopalError` that it throws is printed as one line, with exit status 1. */
  run(options: OptionValues<Specs>, operands: readonly string[]): Promise<ExitStatus>;
}

export function defineCommand<const Specs extends OptionSpecs>(command: Command<Specs>): Command<Specs> {
  return command;
}

export class UsageError extends CopalError {}

export const JSON_OPTION = { json: { type: "flag", help: "Print JSON" } } as const satisfies OptionSpecs;
