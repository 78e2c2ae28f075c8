import { expect, test } from "bun:test";
import { declarationsOf } from "../../../src/languages/model/declarations.ts";
import { defineClass } from "../../../src/languages/model/script-class.ts";

test("a class becomes an interface with its overloads, inherited members and documentation", () => {
  const file = defineClass({ name: "java.io.File", fields: { name: { type: "string", get: () => "" } } });
  const upload = defineClass({
    name: "shop.Upload",
    doc: "A posted file.",
    extends: file,
    methods: { save: { signature: ["(): File", "(to: Hidden): Markup"], doc: "Keeps it.", call() {} } },
  });
  expect(declarationsOf([file, upload])).toBe(`interface ScriptFile {
  readonly name: string;
}

/** A posted file. */
interface Upload {
  readonly name: string;
  /** Keeps it. */
  save(): ScriptFile;
  /** Keeps it. */
  save(to: any): Markup;
}
`);
});
