import { readFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(import.meta.dir, "../..");

/** The text of the project's files that match a pattern, in a fixed order. */
export function textsOf(pattern: string): string[] {
  const names = [...new Bun.Glob(pattern).scanSync(ROOT)].sort();
  return names.map((name) => readFileSync(join(ROOT, name), "utf8"));
}

/** The lines of the recorded cases in a folder of test/languages. */
export function recordedCases<Case>(language: string): Case[] {
  return textsOf(`test/languages/${language}/*.jsonl`).flatMap((text) => Bun.JSONL.parse(text) as Case[]);
}
