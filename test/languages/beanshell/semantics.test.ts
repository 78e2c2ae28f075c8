import { describe, expect, test } from "bun:test";
import { beanshell } from "../../../src/languages/beanshell/language.ts";
import { ScriptError } from "../../../src/languages/model/errors.ts";
import { toHtml } from "../../../src/languages/model/escape.ts";
import { describeError } from "../../../src/problem.ts";
import { casesIn, hostWith } from "../host.ts";
import { failureOf, run, sourceOf } from "./run.ts";

/** Where BeanShell departs from Java by mistake, this is what Java does. */
const JAVA_FOR_QUIRKS = {
  "typed-var/declaration narrows a double": { error: true },
  "label/break ignores its label": { output: "0,0\ndone\n" },
  "label/continue ignores its label": { output: "0,0\n1,0\ndone\n" },
  "try/finally discards a return": { output: "finally\nfirst\n" },
};

describe.each(["vectors.jsonl", "semantics.jsonl"])("answers as BeanShell 2.0b4 does, in %s", (file) => {
  test.each(casesIn(import.meta.dir, file))("%s", (name, recorded) => {
    const { output, error } = recorded.quirk ? JAVA_FOR_QUIRKS[name] : recorded;
    if (error) expect(failureOf(recorded.script)).toBeInstanceOf(ScriptError);
    else expect(run(recorded.script).raw).toBe(output);
  });
});

test.each([
  ["int i = 5; i *= 1.5; char c = 'a'; c += 1; print(i + \" \" + c);", "7 b"],
  ["double d = 1.5; d++; print(d);", "2.5"],
  ["print(-2147483648 + 0xFFFFFFFF + 0xFFL);", "2147483902"],
  ["print(true ^ true | true & false);", "false"],
  ['String s = null; s += "x"; print(s);', "nullx"],
  ['print(String.format("%d of %s", 3, "x"));', "3 of x"],
  ['switch (2) { default: print("d"); break; case 2: print(2); }', "2"],
  ["for (int i = 0; i < 2; i++) { switch (i) { case 0: continue; } print(i); }", "1"],
  ["import static java.lang.Math.*; int a[] = {max(1, 2)}; print(a[0]);", "2"],
])("%s answers as Java does, where BeanShell does not", (script, output) => {
  expect(run(script).raw).toBe(`${output}\n`);
});

test("what onImport declares lasts for the session and no further, and an event's own variables do not last", () => {
  const [one, other] = [beanshell.createInterpreter(hostWith()), beanshell.createInterpreter(hostWith())];
  one.runTopLevel(sourceOf("import java.math.*; n = 0; bump() { return n += event; }"), {});
  const event = sourceOf("own = BigDecimal.ONE; return bump();");
  expect([one.runEvent(event, { event: 2 }), one.runEvent(event, { event: 3 })]).toEqual([2, 5]);
  expect(one.runEvent(sourceOf("return own == void && event == void;"), {})).toBe(true);
  expect(other.runEvent(sourceOf("return n == void;"), {})).toBe(true);
});

test.each([
  ["\nx = 1\ny = 2;", 'page.xml:11:5: Expected ";", but found "y"'],
  ["\r\n\r\nif (true) {", 'page.xml:12:11: This "{" is never closed'],
  ['/* a\nb */ s = "open;', "page.xml:11:10: This string is not closed"],
  ["count = 1;\nprint(cuont);", 'page.xml:11:1: The variable "cuont" is not defined. Did you mean "count"?'],
  ['s = "a"\n  .lenght();', 'page.xml:11:3: String has no method "lenght". Did you mean "length"?'],
  ["f() {\n  return 1 / 0;\n}\nf();", "page.xml:11:3: / by zero"],
  ['try {\n  throw new Exception("x");\n} catch (e) {\n  throw e;\n}', "page.xml:11:3: java.lang.Exception: x"],
  ["\nList<String> l;", "page.xml:11:5: BeanShell has no generics"],
  ["\nclass A {}", "page.xml:11:1: A script cannot declare class types"],
  ["\nint i = 2.5;", "page.xml:11:1: Cannot assign 2.5 to the type int: cast it with (int)"],
])("the error in %j says where and why", (script, message) => {
  expect(describeError(failureOf(script))).toStartWith(message);
});

test.each([
  "x",
  "x.trim().toUpperCase().toLowerCase()",
  '("a" + x).substring(1)',
  'new StringBuffer("a").append(x).deleteCharAt(0)',
  "new StringBuffer(x).reverse().reverse()",
  '"@".replace("@", x)',
  'x.replaceAll("(.)", "$1")',
  '("a," + x).split(",")[1]',
  'String.format("%s", x)',
  'String.join("", Arrays.asList(x))',
  "new String(x.toCharArray())",
  'new String("<b>".getBytes())',
  '"" + x.charAt(0) + "b" + (char) 62',
  "new StringTokenizer(x).nextToken()",
  "new Exception(x).getMessage()",
  "Collections.singletonMap(x, 1).keySet().iterator().next()",
  "new BufferedReader(new StringReader(x)).readLine()",
  'URLDecoder.decode(x, "UTF-8")',
  'new java.text.SimpleDateFormat("\'" + x + "\'").format(new Date())',
  "new java.text.DecimalFormat(x + 0).format(1).substring(0, 3)",
  "StringTools.escape(x)",
  'StringTools.parseSeparatedValues(x, ",").get(0)',
])("outside text stays text, and a literal stays markup, through %s", (expression) => {
  const printed = run(`print("<p>" + (${expression}) + "</p>");`, { variables: { x: "<b>" } });
  expect(toHtml(printed)).toBe("<p>&lt;b&gt;</p>\n");
});
