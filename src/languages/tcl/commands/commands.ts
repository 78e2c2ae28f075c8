import { MATH_COMMANDS } from "../expr/functions.ts";
import { clock } from "./clock.ts";
import { CONTROL_COMMANDS } from "./control.ts";
import type { Command } from "./define.ts";
import { dict } from "./dict.ts";
import { EVALUATION_COMMANDS } from "./evaluation.ts";
import { EXCEPTION_COMMANDS } from "./exceptions.ts";
import { format } from "./format.ts";
import { info } from "./info.ts";
import { JAVA_COMMANDS } from "./java.ts";
import { LIST_COMMANDS } from "./list.ts";
import { namespace } from "./namespace.ts";
import { PROCEDURE_COMMANDS } from "./procedures.ts";
import { REGEXP_COMMANDS } from "./regexp.ts";
import { scan } from "./scan.ts";
import { SORTING_COMMANDS } from "./sorting.ts";
import { string } from "./string.ts";
import { VARIABLE_COMMANDS } from "./variables.ts";

/** All that a script can call. Nothing here reaches files, processes or the network. */
export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  [
    { clock, dict, format, info, namespace, scan, string },
    CONTROL_COMMANDS,
    EVALUATION_COMMANDS,
    EXCEPTION_COMMANDS,
    JAVA_COMMANDS,
    LIST_COMMANDS,
    MATH_COMMANDS,
    PROCEDURE_COMMANDS,
    REGEXP_COMMANDS,
    SORTING_COMMANDS,
    VARIABLE_COMMANDS,
  ].flatMap((commands) => Object.entries(commands)),
);
