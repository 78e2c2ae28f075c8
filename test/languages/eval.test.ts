import { expect, test } from "bun:test";
import { tempTree } from "../support/files.ts";
import { copal } from "../support/server.ts";

function evaluate(language, input, context = '{"name": "<Ada>"}') {
  const cwd = tempTree({ input, "context.json": context });
  return copal(["eval", "--language", language, "--context", "context.json", "input"], { cwd });
}

test.each([
  ["webmacro", "Hi $name\n"],
  ["tcl", 'puts "Hi $name"'],
  ["beanshell", 'print("Hi " + name);'],
  ["javascript", 'console.log("Hi " + name)'],
  ["typescript", 'const hi: string = "Hi "; console.log(hi + name)'],
])(
  "eval prints exactly the output of %s, unescaped",
  async (language, input) => {
    expect(await evaluate(language, input)).toMatchObject({ status: 0, stdout: "Hi <Ada>\n", stderr: "" });
  },
  30_000,
);

test("the context keeps the order of its keys and the kinds of its numbers", async () => {
  const { stdout } = await evaluate("webmacro", "$m", '\ufeff{"m": {"2": 2.0, "1": 9007199254740993, "a\\":": [1]}}');
  expect(stdout).toBe('{2=2.0, 1=9007199254740993, a":=[1]}');
}, 30_000);

test.each([
  ["a failing script", ["tcl", "puts a\nerror b"], { status: 1, stdout: "a\n", stderr: "copal: input:2:1: b\n" }],
  [
    "a context that is no object",
    ["webmacro", "", "[]"],
    { status: 1, stderr: expect.stringContaining("context.json: ") },
  ],
  ["an unknown language", ["tlc", ""], { status: 2, stderr: expect.stringContaining('Did you mean "tcl"?') }],
])(
  "%s is reported",
  async (_, args, expected) => {
    expect(await evaluate(...args)).toMatchObject(expected);
  },
  30_000,
);

test("a regular expression that no interpreter can interrupt ends at the time limit", async () => {
  const { status, stderr } = await evaluate("beanshell", '"a".repeat(100000).matches("a*a*a*a*b");');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^copal: input.*script-time limit/)]);
});
