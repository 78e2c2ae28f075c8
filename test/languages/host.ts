import { readFileSync } from "node:fs";
import { Budget } from "../../src/languages/model/budget.ts";
import { MarkupBuilder } from "../../src/languages/model/markup.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";

/** A script host whose clock is running. */
export function hostWith({ files = {}, limits = {}, classes = [] } = {}) {
  const modules = new Map(Object.entries(files).map(([file, text]) => [file, { text, file, line: 1 }]));
  const printed = new MarkupBuilder();
  const budget = new Budget({ ...DEFAULT_LIMITS, scriptTime: 30_000, ...limits });
  budget.start();
  return {
    budget,
    printed,
    print: (text) => printed.add(text),
    findClass: (name) => classes.find((type) => type.name === name),
    findModule: (name) => modules.get(name),
  };
}

/** The cases of a JSON Lines file, as rows for `test.each`. */
export function casesIn(folder, name) {
  const lines = readFileSync(`${folder}/${name}`, "utf8").trim().split("\n");
  return lines.map((line) => JSON.parse(line)).map((each) => [each.name, each]);
}

export { thrownBy } from "./javascript/session.ts";
