import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadConfiguration } from "../../src/config/load.ts";
import { tempTree, zipOf } from "../support/files.ts";
import { outlineOf } from "./outline.ts";

/*
 * A case is `=== its name`, then sections that each start with `--- name`: files, of which the first is the host
 * mapping file and `a.war!/b` lies in an archive; `options`, as JSON; and last, what is `expected`.
 */
const FOLDER = join(import.meta.dir, "cases");

function sectionsOf(text, marker) {
  const [, ...parts] = text.split(new RegExp(`^${marker} (.*)\n`, "m"));
  return parts.flatMap((name, index) => (index % 2 === 0 ? [[name, parts[index + 1]]] : []));
}

function treeOf(files) {
  const byFile = Map.groupBy(Object.entries(files), ([name]) => name.split("!/")[0]);
  const contentOf = (name, entries) =>
    files[name] ?? zipOf(Object.fromEntries(entries.map(([entry, text]) => [entry.split("!/")[1], text])));
  return tempTree(Object.fromEntries([...byFile].map(([name, entries]) => [name, contentOf(name, entries)])));
}

for (const file of readdirSync(FOLDER)) {
  for (const [name, text] of sectionsOf(readFileSync(join(FOLDER, file), "utf8"), "===")) {
    test(name, async () => {
      const { expected, options = "{}", ...files } = Object.fromEntries(sectionsOf(text, "---"));
      const folder = treeOf(files);
      const { names, ...given } = JSON.parse(options);
      const configuration = loadConfiguration({ file: join(folder, Object.keys(files)[0]), environment: {}, ...given });
      const outline = (await outlineOf(configuration, names)).replaceAll(`${folder}/`, "").replaceAll(folder, ".");
      expect(outline).toBe(expected.trim());
    });
  }
}
