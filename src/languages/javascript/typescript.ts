import { messageOf } from "../../problem.ts";
import { ScriptError } from "../model/errors.ts";
import type { Source } from "../model/language.ts";

/** JavaScript, and the way back from its lines to the author's. */
export interface Translation {
  readonly code: string;
  /** Takes a line of `code`, counted from 1, and gives a line of the source's file. */
  fileLineOf(line: number): number;
}

// The transpiler has no source maps, but it keeps `//!` comments between statements. So each line gets one.
const MARKER = "//!copal-line:";
const MARKER_LINE = new RegExp(`^\\s*${MARKER}(\\d+)$`);
const MARKER_IN_STRING = new RegExp(`${MARKER}\\d+\\\\n`, "g");
/** The transpiler rewrites some syntax into calls of helpers that only Bun has. */
const NEEDS_BUN = /^import \{[^}]*\} from "bun:wrap";$/m;
const NEWER_SYNTAX = /(^|[{;(])\s*(@\w|accessor\s|(await\s+)?using\s+\w+\s*[:=])/;

let transpiler: Bun.Transpiler | undefined;

export function stripTypes(text: string): string {
  transpiler ??= new Bun.Transpiler({
    loader: "ts",
    target: "browser",
    // A macro would run tenant code outside the sandbox. The option's type leaves out `false`, which turns them off.
    macro: false as never,
    tsconfig: {},
    define: { "process.env.NODE_ENV": '"production"' },
    deadCodeElimination: false,
    trimUnusedImports: true,
    logLevel: "error",
  });
  return transpiler.transformSync(text);
}

export function asJavaScript(source: Source): Translation {
  return { code: source.text, fileLineOf: (line) => source.line + line - 1 };
}

/** Lines are right to the statement: a call that is spread over several is reported at its first. */
export function fromTypeScript(source: Source): Translation {
  const lines = source.text.replace(/^\uFEFF?(#!.*)?/, "").split(/\r\n?|\n/);
  const isContinued = (index: number): boolean => lines[index - 1]?.endsWith("\\") ?? false;
  const marked = lines.map((line, index) => (isContinued(index) ? line : `${MARKER}${index}\n${line}`)).join("\n");
  const code: string[] = [];
  const origins: number[] = [];
  let origin = 0;
  const transpiled = transpile(marked, source);
  if (NEEDS_BUN.test(transpiled)) {
    const message = "SyntaxError: Decorators, accessor and using are not supported. Bundling the script removes them";
    const line =
      source.line +
      Math.max(
        0,
        lines.findIndex((text) => NEWER_SYNTAX.test(text)),
      );
    throw new ScriptError(message, { at: { file: source.file, line } });
  }
  for (const line of transpiled.replace(MARKER_IN_STRING, "").split("\n")) {
    const marker = MARKER_LINE.exec(line);
    if (marker) origin = Number(marker[1]);
    else {
      code.push(line);
      origins.push(origin++);
    }
  }
  // Code that grew, as an enum or `if (a) b;` does, must not spill into the lines of what follows it.
  for (let index = origins.length - 1, next = lines.length, bound = next; index >= 0; index--) {
    const current = origins[index] as number;
    if (current + 1 !== next) bound = Math.min(bound, next);
    origins[index] = Math.max(0, Math.min(current, bound - 1));
    next = current;
  }
  return { code: code.join("\n"), fileLineOf: (line) => source.line + (origins[line - 1] ?? lines.length - 1) };
}

function transpile(marked: string, { file, line }: Source): string {
  try {
    return stripTypes(marked);
  } catch (error) {
    const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
    const position = first instanceof BuildMessage ? first.position : null;
    const before = marked.split("\n", position?.line ?? 1).filter((text) => !MARKER_LINE.test(text));
    const at = { file, line: line + Math.max(0, before.length - 1) };
    throw new ScriptError(`SyntaxError: ${first instanceof BuildMessage ? first.message : messageOf(first)}`, { at });
  }
}
