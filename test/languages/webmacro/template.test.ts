import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { LimitError, ScriptError } from "../../../src/languages/model/errors.ts";
import { toHtml } from "../../../src/languages/model/escape.ts";
import { parseJsonVariables } from "../../../src/languages/model/json-variables.ts";
import { html } from "../../../src/languages/model/markup.ts";
import { compileTemplate, compileText } from "../../../src/languages/webmacro/template.ts";
import { CopalError, describeError } from "../../../src/problem.ts";
import { casesIn, hostWith, thrownBy } from "../host.ts";

const variablesOf = (context) => parseJsonVariables({ text: JSON.stringify(context), file: "context.json", line: 1 });
const compile = (text) => compileTemplate({ text, file: "page.xml", line: 10 });
const render = (text, context = {}, host = {}) => compile(text).render(variablesOf(context), hostWith(host));

describe("answers as WebMacro 2.0b1 does", () => {
  test.each(casesIn(import.meta.dir, "vectors.jsonl"))("%s", (_, { template, context, output, error }) => {
    if (error) expect(() => render(template, context)).toThrow(ScriptError);
    else expect(render(template, context).raw).toBe(output);
  });
});

test("one compiled template serves renderings that share nothing", () => {
  const template = compile("#alternate $z through [1, 2]\n#default $seen = $x\n$z$seen.toString()");
  const outputs = ["a", 5, [7]].map((x) => template.render(variablesOf({ x }), hostWith()).raw);
  expect(outputs).toEqual(["1a", "15", "1[7]"]);
});

test("#else #if after a braced branch is one more branch", () => {
  const text = "#if ($n == 1) {a} #else #if ($n == 2) {b} #else {c}";
  expect([1, 2, 3].map((n) => render(text, { n }).raw)).toEqual(["a", "b", "c"]);
});

test("a macro can call itself, and can set a variable that it was given", () => {
  expect(render("#macro down($n) {$n#if ($n > 0) {#down($n - 1)}}\n#down(3)").raw).toBe("3210");
  expect(render("#macro bump($v) {#set $v = $v + 1}\n#bump($n)$n", { n: 1 }).raw).toBe("2");
});

test("#parse runs a file and #include copies one, but outside text cannot choose the folder", () => {
  const host = { files: { "parts/en.wm": "<b>$x</b>", "note.txt": "$x" } };
  expect(render('#parse "parts/$(code).wm"\n#include "note.txt"', { x: 1, code: "en" }, host).raw).toBe("<b>1</b>$x");
  expect(() => render("#include $name", { name: "note.txt" }, host)).toThrow("outside text may add only");
});

test("outside text stays text through variables, strings, methods and macros", () => {
  const text = '#macro show($v) {<p>$v</p>}\n#set $s = "<i>$x.trim()</i>"\n#show($s.toUpperCase())';
  expect(toHtml(render(text, { x: " <b> " }))).toBe("<p><I>&lt;B&gt;</I></p>");
});

test("outside text in a string that is expanded is not template code", () => {
  const expand = (text) => toHtml(compileText(text, { file: "x", line: 1 }).render(variablesOf({ a: 1 }), hostWith()));
  expect(expand("$a <")).toBe("$a &lt;");
  expect(expand(html`<b>$a ${"$a #if"}</b>`)).toBe("<b>1 $a #if</b>");
  expect(expand(html`<b>$a ${"<"}</b>`)).toBe("<b>1 &lt;</b>");
});

test.each([
  ["a\n  $nmae", 'page.xml:11:3: $nmae is not defined. Did you mean "name"?'],
  ["\n\n#if (true) {\n $name.lenght()\n}", 'page.xml:13:2: String has no method "lenght". Did you mean "length"?'],
  ["\n#set $x = 1 / 0", "page.xml:11:13: Division by zero"],
  ["\n #foreach $x in $name {}", "page.xml:11:2: #foreach takes a list"],
  ["\n#if (true) {", 'page.xml:11:12: This "{" is never closed'],
  ["\n#forech", 'page.xml:11:1: #forech is not a directive or a macro. Did you mean "foreach"?'],
  ["$name.constructor", "String has no field or property"],
])("the error in %j says where and why", (text, message) => {
  expect(describeError(thrownBy(() => render(text, { name: "Ada" })))).toContain(message);
});

test.each([
  ["nested blocks", "#if (true) {".repeat(50_000), "nested more than 200"],
  ["nested brackets", `#set $x = ${"([!".repeat(50_000)}`, "nested more than 200"],
  ["a macro without end", "#macro m() {#m()}\n#m()", "nested more than 100"],
  ["a list that holds itself", "#set $ok = $list.add($list)\n$list", "hold each other"],
  ["a string that doubles", '#set $s = "ab"\n#count $i from 1 to 99 {#set $s = "$s$s"}', "script-memory"],
])("%s is an error of ours, with a place", (_, text, message) => {
  const error = thrownBy(() => render(text, { list: [] }));
  expect(error.message).toContain(message);
  expect(error.at.file).toBe("page.xml");
});

test("a long loop ends at the time limit", () => {
  const text = "#count $i from 1 to 2000000000 {#count $j from 1 to 2000000000 {}}";
  expect(() => render(text, {}, { limits: { scriptTime: 20 } })).toThrow(LimitError);
});

test("any template either renders or fails with an error of ours", () => {
  const pieces = '#if |#else |#set |#foreach |#macro m|#m|#begin|#end|$x|$l|.get|(|)|{|}|[|]| in |=|"|1|,|\n|\\|!|##';
  const texts = fc.array(fc.constantFrom(...pieces.split("|")), { maxLength: 14 }).map((parts) => parts.join(""));
  const property = fc.property(texts, (text) => {
    try {
      render(text, { x: "a", l: [1] });
    } catch (error) {
      expect(error).toBeInstanceOf(CopalError);
    }
  });
  fc.assert(property, { numRuns: 3000, seed: 1 });
});
