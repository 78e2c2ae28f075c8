import { expect, test } from "bun:test";
import { toHtml } from "../../../src/languages/model/escape.ts";
import { failureOf, run } from "./run.ts";

test.each([
  ['Tools.isBlank(null) + "," + Tools.isBlank(" ") + "," + Tools.isBlank("a")', "true,true,false"],
  ['Tools.isTrue("Yes") + "," + Tools.isTrue("no") + "," + Tools.isTrue(null)', "true,false,false"],
  ['Tools.stringToIntSafe(" 12 ", 5) + Tools.stringToIntSafe("1x", 5) + Tools.stringToIntSafe(null, 100)', "117"],
  ['Tools.stringToIntSafe("3000000000", -1)', "-1"],
  ['Tools.safe("plain")', "plain"],
  ['Tools.errorToString(new IOException("full"))', "java.io.IOException: full"],
  ['Tools.fixFilename("a\\\\b")', "a/b"],
  ['Tools.arrayToString(new int[]{1, 2}, "-")', "1-2"],
  ["Tools.now() > 1600000000000L", "true"],
  ['StringTools.isEmpty(null) + "," + StringTools.isEmpty(" ") + "," + StringTools.notEmpty("a")', "true,false,true"],
  ['StringTools.escape("<a&\'>")', "&lt;a&'&gt;"],
  ['StringTools.escapeForJavascript("<\\"&\'")', "&lt;&quot;&&#39;"],
  ['StringTools.parseSeparatedValues("a, b,,c", ",")', "[a, b, , c]"],
  ['StringTools.parseSeparatedValues("", ",").size()', "0"],
  ['StringTools.fill("ab", 2) + StringTools.fill("c", -1)', "abab"],
  ['StringTools.substring("a[b]c", "[", "]")', "b"],
  ['StringTools.searchAndReplaceAll("a.b", ".", "$1")', "a$1b"],
  ['StringTools.spacer(null, "3", "10").contains("width=\\"30\\"") + StringTools.spacer(null, "", "10")', "true"],
  ['FileTools.joinURI("/a/", "/b") + FileTools.join("", "c")', "/a/bc"],
  ['FileTools.isWebSafeFileName("a-1.png") + "," + FileTools.isWebSafeFileName("../a")', "true,false"],
  ['ServletTools.encodeURLString("é &") + ServletTools.BROWSER_NETSCAPE_4', "%C3%A9+%2621"],
  ['new File("a/", "b.txt").getName()', "b.txt"],
])("%s is %j", (expression, expected) => {
  expect(run(`print(${expression});`).raw).toBe(`${expected}\n`);
});

test("a StringList keeps its order and ignores a repeated name", () => {
  const script = `l = new StringList(); l.add("b"); l.addObject("a", 1); l.addObject("a", 2);
    for (e = l.keys(); e.hasMoreElements();) print(e.nextElement()); print(l.get("a")); print(l.getString(0));`;
  expect(run(script).raw).toBe("b\na\n1\nb\n");
});

test("a stack trace is the script's file and line, and the causes", () => {
  const script = '\ntry { throw new Exception("a", new Error("b")); } catch (e) { print(Tools.getStackTrace(e)); }';
  expect(run(script).raw).toBe("java.lang.Exception: a\n\tat page.xml:11:7\nCaused by: java.lang.Error: b\n");
});

test.each([
  ['Tools.safe("a\'; drop");', "java.lang.IllegalArgumentException"],
  ['FileTools.createDirectory("a");', "java.io.IOException"],
  ['FileTools.copyFile("a", "b");', "java.io.IOException"],
])("%s throws %s", (script, javaClass) => {
  expect(failureOf(script).javaClass).toBe(javaClass);
});

test("what a helper leaves unescaped is escaped in the page, and nothing twice", () => {
  expect(toHtml(run("print(StringTools.escape(x));", { variables: { x: "<&" } }))).toBe("&lt;&amp;\n");
});
