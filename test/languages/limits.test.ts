import { expect, test } from "bun:test";
import { loadLanguage } from "../../src/languages/languages.ts";
import { LimitError } from "../../src/languages/model/errors.ts";
import { compileTemplate } from "../../src/languages/webmacro/template.ts";
import { CopalError } from "../../src/problem.ts";
import { hostWith, thrownBy } from "./host.ts";

async function failureOf(name, text, limits) {
  const source = { text, file: "page.xml", line: 10 };
  if (name === "webmacro") return thrownBy(() => compileTemplate(source).render(new Map(), hostWith({ limits })));
  const language = await loadLanguage(name);
  return thrownBy(() => language.createInterpreter(hostWith({ limits })).runTopLevel(source, {}));
}

const TREE = "tree() { l = 1; for (i = 0; i < 60; i++) l = Arrays.asList(l, l); return l; }";

test.each([
  ["beanshell", "while (true) {}"],
  ["beanshell", "for (;;) try { do {} while (true); } catch (Throwable t) {} finally { continue; }"],
  ["beanshell", "f() { try { f(); } catch (Throwable t) { f(); } } f();"],
  ["beanshell", `${TREE} tree().hashCode();`],
  ["beanshell", `${TREE} tree().equals(tree());`],
  ["beanshell", 's = "a".repeat(20000000); while (true) s.hashCode();'],
  ["tcl", "proc f {} {catch f; f}; f"],
  ["tcl", "for {} 1 {} {try {while 1 {}} finally {continue}}"],
  ["webmacro", "#macro m($n) {#if ($n > 0) {#m($n - 1)#m($n - 1)}}\n#m(60)"],
])("in %s, %s ends at the time limit", async (language, text) => {
  const error = await failureOf(language, text, { scriptTime: 30 });
  expect(error).toBeInstanceOf(LimitError);
  expect(error).toMatchObject({ message: expect.stringContaining("script-time"), at: { file: "page.xml" } });
});

test.each([
  ["beanshell", 's = "ab"; while (true) try { s += s; } catch (Throwable t) {}'],
  ["beanshell", 'b = new StringBuffer("a"); while (true) b.append(b);'],
  ["beanshell", "l = new ArrayList(); l.add(1); while (true) l.addAll(l);"],
  ["beanshell", "m = new HashMap(); for (i = 0; ; i++) m.put(i, i);"],
  ["beanshell", "new int[2000000000];"],
  ["beanshell", "new int[50000][50000];"],
  ["beanshell", "new Vector().setSize(2000000000);"],
  ["beanshell", '"a".repeat(400000).toCharArray();'],
  ["beanshell", '",".repeat(400000).split(",", -1);'],
  ["beanshell", 's = "a".repeat(9000); s.replaceAll("a", s);'],
  ["beanshell", 'String.format("%999999999d", 1);'],
  ["tcl", "string repeat abc 2000000000"],
  ["tcl", "set l a; while 1 {lappend l {*}$l}"],
  ["tcl", "string reverse [string repeat a 400000]"],
  ["tcl", "set s [string repeat a 9000]; regsub -all a $s $s"],
  ["tcl", "format %999999999d 1"],
  ["webmacro", '#set $s = "a"\n$s.repeat(2000000000)'],
  ["webmacro", "#count $i from 1 to 2000000000 {0123456789}"],
])("in %s, %s ends at the memory limit", async (language, text) => {
  const error = await failureOf(language, text, { scriptMemory: 1_000_000 });
  expect(error).toBeInstanceOf(LimitError);
  expect(error).toMatchObject({ message: expect.stringContaining("script-memory"), at: { file: "page.xml" } });
});

test.each([
  ["beanshell", "a method without end", "f() { f(); } f();", "nested"],
  ["beanshell", "nested brackets", `x = ${"(-".repeat(50_000)}`, "nested more than 500"],
  ["beanshell", "nested blocks", "{".repeat(50_000), "nested more than 500"],
  ["beanshell", "a list that holds itself", "l = new Vector(); l.add(l); print(l);", "hold each other"],
  ["beanshell", "a huge number", "java.math.BigInteger.TEN.pow(999999999);", "at most 10000 digits"],
  ["beanshell", "a huge pattern", '"a".matches("a?".repeat(5000000));', "at most 100000 characters"],
  ["tcl", "a procedure without end", "proc f {} f; f", "too many nested evaluations"],
])("in %s, %s is an error of ours, with a place", async (language, _, text, message) => {
  const error = await failureOf(language, text);
  expect(error).toBeInstanceOf(CopalError);
  expect(error).toMatchObject({ message: expect.stringContaining(message), at: { file: "page.xml" } });
});
