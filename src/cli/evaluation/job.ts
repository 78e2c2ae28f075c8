import { existsSync, readFileSync, statSync } from "node:fs";
import type { Source } from "../../languages/model/language.ts";
import { CopalError, type Location } from "../../problem.ts";
import { decodeText } from "../../xml/decode.ts";

export interface Job {
  readonly language: string;
  readonly source: Source;
  /** A JSON object. */
  readonly context: Source | undefined;
}

/** What the process that runs a job tells the one that watches it. */
export type Report =
  | { readonly kind: "started" | "ended" }
  | { readonly kind: "failed"; readonly message: string; readonly at?: Location };

export function readSource(file: string): Source {
  if (!existsSync(file)) throw new CopalError("There is no such file", { file });
  if (statSync(file).isDirectory()) throw new CopalError("This is a folder: name a file", { file });
  return { text: decodeText(readFileSync(file)), file, line: 1 };
}
