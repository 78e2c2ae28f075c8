import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { javascript, typescript } from "../../../src/languages/javascript/language.ts";
import { ScriptError } from "../../../src/languages/model/errors.ts";
import { tempTree } from "../../support/files.ts";
import { modulesOf, openSession, sourceOf, thrownBy } from "./session.ts";

describe("an event", () => {
  test("returns a value and sees its variables", async () => {
    const { js, ts } = await openSession();
    expect(js("return a + b;", { a: 1, b: 2 })).toBe(3);
    expect(ts("enum Size { S, M }\nconst size: Size = Size.M;\nreturn Size[size] as string;")).toBe("M");
    expect(js("return typeof a;")).toBe("undefined");
  });

  test("keeps its own declarations to itself", async () => {
    const { js } = await openSession();
    js("var a = 1; function f() {}");
    expect(js("return typeof a + typeof f;")).toBe("undefinedundefined");
  });

  test("sees what a top-level script declared, in either language", async () => {
    const { js, ts, topLevel } = await openSession({
      modules: modulesOf({ "resources/scripts/m.js": "export const m = 5;" }),
    });
    topLevel(`import { m } from "m";
      let count = 0; const { rate, more: [other] } = { rate: 2, more: [3] };
      class Cart {} function next() { return ++count + step; }`);
    expect(js("return next();", { step: 10 })).toBe(11);
    expect(ts("count += rate; return [next(), other, m, new Cart() instanceof Cart];", { step: 20 })).toEqual([
      24,
      3,
      5,
      true,
    ]);
  });

  test("may await", async () => {
    const { js, ts } = await openSession({ modules: modulesOf({ "resources/scripts/m.js": "export const m = 5;" }) });
    expect(ts('import { m } from "m";\nconst n: number = await Promise.resolve(a);\nreturn n + m + a;', { a: 1 })).toBe(
      7,
    );
    expect(js('return (await import("m")).m;')).toBe(5);
    expect(thrownBy(() => js("await 1;\nnull.x;")).at.line).toBe(11);
    expect(() => js("await new Promise(() => {});")).toThrow("nothing will settle");
  });

  test("prints with console.log", async () => {
    const { js, printed } = await openSession();
    js('const o = { a: [1, "b"], m: new Map([[1, 2]]) }; o.o = o; console.log("é\\0", o, new Error("x"));');
    expect(printed).toEqual(['é\0 { a: [1, "b"], m: { 1 => 2 }, o: [Circular] } Error: x\n']);
  });

  test("has the web's basics and no way to files, the environment or the network", async () => {
    const { js } = await openSession();
    expect(js('return new URL("/a?b=1 2", "http://x.test").searchParams.get("b") + btoa("a");')).toBe("1 2YQ==");
    const names = ["process", "require", "Bun", "fetch", "std", "os", "__ask", "setTimeout"];
    expect(js(`return [${names.map((name) => `typeof ${name}`)}];`)).toEqual(names.map(() => "undefined"));
    expect(() => js('import fs from "node:fs"; fs;')).toThrow('Cannot import "node:fs"');
    expect(() => js(`await (0, eval)('import("copal:host.ts")');`)).toThrow(ScriptError);
  });

  test("cannot run a macro on the host", async () => {
    const folder = tempTree({
      "macro.ts":
        'import { writeFileSync } from "node:fs"; export const run = () => writeFileSync(`${import.meta.dir}/ran`, "");',
    });
    const { ts } = await openSession();
    const path = join(folder, "macro.ts");
    expect(() => ts(`import { run } from "${path}" with { type: "macro" }; run();`)).toThrow("Macros are disabled");
    expect(() => ts(`import { run } from "macro:${path}"; run();`)).toThrow("Macros are disabled");
    expect(existsSync(join(folder, "ran"))).toBe(false);
  });
});

describe("an error names the line in the XML file", () => {
  const cases = {
    "after types and comments": "interface A {\n  a: 1;\n}\n\n/* a\n b */\ntype B = A;\nboom(); // here\nconst z = 1;",
    "after an enum": "enum A { X, Y, Z }\nboom(); // here\nconst z = 1;",
    "in a statement that grew": "const a = 1;\nif (a) boom(); // here\nconst z = 1;\nconst y = 2;",
    "in the else of one line": "const a = 0;\nif (a) a; else boom(); // here\nconst z = 1;\nconst y = 2;",
    "after a template": "const t = `a\nb\n${1}\nc`;\n\nboom(); // here",
    "in a method":
      "class A {\n  constructor(private a: number) {}\n\n  m(): void {\n    boom(); // here\n  }\n}\nnew A(1).m();",
    "in a case": "switch (2 as number) {\n  case 1:\n    break;\n  case 2:\n    boom(); // here\n}",
    "in an object": "const o = {\n  a: 1,\n  b: boom(), // here\n  c: 2,\n};\nconst z = 1;",
    "with CRLF": "const a = 1;\r\n\r\nboom(); // here\r\n",
  };
  test.each(Object.entries(cases))("in TypeScript, %s", async (_, code) => {
    const { ts } = await openSession();
    const error = thrownBy(() => ts(code));
    expect(error).toBeInstanceOf(ScriptError);
    expect(error.message).toBe("ReferenceError: 'boom' is not defined");
    const line = 10 + code.split("\n").findIndex((text) => text.includes("// here"));
    expect(error.at).toEqual({ file: "shop.zip!/apps/shop/order.xml", line });
  });

  test("in JavaScript, and for what is thrown without a stack", async () => {
    const { js } = await openSession();
    expect(thrownBy(() => js("\n\nnull.x;")).at.line).toBe(12);
    expect(thrownBy(() => js('throw "no";'))).toMatchObject({ message: "Uncaught no", at: { line: 10 } });
  });

  test.each([
    ["JavaScript", javascript],
    ["TypeScript", typescript],
  ])("for bad syntax in %s", (_, language) => {
    const error = thrownBy(() => language.checkSyntax(sourceOf("const a = 1;\n\nconst b = ;\n")));
    expect(error).toMatchObject({ message: expect.stringContaining("SyntaxError"), at: { line: 12 } });
    expect(() => language.checkSyntax(sourceOf("}); (function () {"))).toThrow(ScriptError);
    expect(() => language.checkSyntax(sourceOf("[".repeat(200_000)))).toThrow(ScriptError);
  });
});

test("TypeScript leaves the text of strings as written", async () => {
  const { ts } = await openSession();
  const code = 'return [`a\n  b\n\n`, String.raw`c\\n\nd`, "e\\\nf", `é\n${1}\n`, ((s) => s[0])`\n`];';
  expect(ts(code)).toEqual(["a\n  b\n\n", "c\\n\nd", "ef", "é\n1\n", "\n"]);
});

describe("modules", () => {
  const modules = modulesOf({
    "resources/scripts/money.ts": `import { rate } from "./rates/index.js";
      export * from "./rates";
      export * as rates from "./rates";
      export { default as data } from "./data.json";
      export let calls: number = 0;
      export default function total(net: number): number { calls++; return net * rate; }
      export const who = (): string => session;
      export function fail(): never {

        throw new RangeError("no");
      }`,
    "resources/scripts/rates/index.ts": "const own = 2; export { own as rate }; export default (own + 1)",
    "resources/scripts/data.json": '{ "a": [1] }',
    "resources/scripts/even.js": 'import { odd } from "./odd.js"; export function even(n) { return !n || odd(n - 1); }',
    "resources/scripts/odd.js": 'import { even } from "./even.js"; export const odd = (n) => !!n && even(n - 1);',
    "beside.js": "export default class { static where = 'beside' }",
  });

  test("are found on the search path, with live bindings", async () => {
    const { js } = await openSession({ modules });
    const code = `import total, { calls, rate, rates, data, who } from "money";
      return [total(5), calls, rate, rates.default, data.a[0], who()];`;
    expect(js(code, { session: "ada" })).toEqual([10, 1, 2, 3, 1, "ada"]);
    expect(js('import * as money from "resources/scripts/money.ts"; return money.calls;')).toBe(1);
    expect(js('import { calls } from "../../resources/scripts/money.ts"; return calls;')).toBe(1);
    expect(js('import Beside from "./beside.js"; return Beside.where;')).toBe("beside");
    expect(js('import { even } from "even"; return even(10);')).toBe(true);
  });

  test("have separate state in each session", async () => {
    const source = sourceOf('import total, { calls } from "money"; total(1); return calls;');
    const [ada, bob] = [await openSession({ modules }), await openSession({ modules })];
    expect([ada.js(source), ada.js(source), bob.js(source)]).toEqual([1, 2, 1]);
  });

  test("report their own lines, and a wrong import reports its line", async () => {
    const { js } = await openSession({ modules });
    expect(thrownBy(() => js('import { fail } from "money"; fail();')).at).toEqual({
      file: "shop.zip!/resources/scripts/money.ts",
      line: 10,
    });
    expect(thrownBy(() => js('\nimport x from "mony";'))).toMatchObject({ at: { line: 11 } });
    expect(() => js('import { evn } from "even";')).toThrow('does not export "evn"');
  });
});
