import { describe, expect, test } from "bun:test";
import { ScriptError } from "../../../src/languages/model/errors.ts";
import { failureOf, run } from "./run.ts";

/** Where BeanShell departs from Java by mistake, this is what Java does. */
const JAVA_FOR_QUIRKS = {
  "typed-var/declaration narrows a double": { error: true },
  "label/break ignores its label": { output: "0,0\ndone\n" },
  "label/continue ignores its label": { output: "0,0\n1,0\ndone\n" },
  "try/finally discards a return": { output: "finally\nfirst\n" },
};

for (const file of ["vectors.jsonl"]) {
  const cases = Bun.JSONL.parse(await Bun.file(`${import.meta.dir}/${file}`).text());
  describe(file, () => {
    for (const recorded of cases) {
      const { output, error } = recorded.quirk ? JAVA_FOR_QUIRKS[recorded.name] : recorded;
      test(recorded.name, () => {
        if (error) expect(failureOf(recorded.script)).toBeInstanceOf(ScriptError);
        else expect(run(recorded.script).raw).toBe(output);
      });
    }
  });
}
