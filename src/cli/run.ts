import { version } from "../../package.json";
import { oneLine } from "../log.ts";
import { CopalError, describeError } from "../problem.ts";
import { didYouMean } from "../suggest.ts";
import { parseArguments } from "./arguments.ts";
import { UsageError } from "./command.ts";
import { COMMANDS } from "./commands.ts";
import { commandHelp, generalHelp } from "./help.ts";

const HELP = /^(--?help|-h)$/;

/** Runs a command line and gives its exit status: 0 done, 1 problems found, 2 wrong usage. */
export async function run([name, ...args]: readonly string[]): Promise<number> {
  if (name === "help" && args[0] !== undefined) return run([args[0], "--help"]);
  if (name === undefined || name === "help" || HELP.test(name)) {
    console.log(generalHelp());
    return name === undefined ? 2 : 0;
  }
  if (/^(-{0,2}version|-v)$/.test(name)) {
    console.log(`copal ${version}`);
    return 0;
  }
  const listing = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  try {
    if (!listing) throw new UsageError(`Unknown command "${name}".${didYouMean(name, Object.keys(COMMANDS))}`);
    const { command } = await listing.load();
    if (args.some((arg) => HELP.test(arg))) {
      console.log(commandHelp(name, command));
      return 0;
    }
    const { options, operands } = parseArguments(command, args, process.env);
    return await command.run(options, operands);
  } catch (error) {
    if (!(error instanceof CopalError || isSystemError(error))) throw error;
    for (const line of describeError(error).split("\n")) process.stderr.write(`copal: ${oneLine(line)}\n`);
    if (!(error instanceof UsageError)) return 1;
    process.stderr.write(`Run "copal ${listing ? `${name} ` : ""}--help" for usage.\n`);
    return 2;
  }
}

/** A refusal by the operating system, such as a full disk, is the user's to mend and needs no stack trace. */
function isSystemError(error: unknown): boolean {
  return error instanceof Error && ("syscall" in error || "errno" in error);
}
