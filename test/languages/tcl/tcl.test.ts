import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { beanshell } from "../../../src/languages/beanshell/language.ts";
import { method } from "../../../src/languages/java/define.ts";
import { LimitError, ScriptError } from "../../../src/languages/model/errors.ts";
import { toHtml } from "../../../src/languages/model/escape.ts";
import { defineClass } from "../../../src/languages/model/script-class.ts";
import { COMMANDS } from "../../../src/languages/tcl/commands/commands.ts";
import { JACL_CLASSES } from "../../../src/languages/tcl/jacl-classes.ts";
import { tcl } from "../../../src/languages/tcl/language.ts";
import { CopalError, describeError } from "../../../src/problem.ts";
import { casesIn, hostWith, thrownBy } from "../host.ts";

const sourceOf = (text) => ({ text, file: "page.xml", line: 10 });

function run(text, variables = {}, settings = {}) {
  const host = hostWith(settings);
  tcl.createInterpreter(host).runEvent(sourceOf(text), variables);
  return host.printed.build();
}

describe.each(["vectors.jsonl", "commands.jsonl", "language.jsonl"])("answers as tclsh 8.6.13 does, in %s", (file) => {
  test.each(casesIn(import.meta.dir, file))("%s", (_, { script, output, error }) => {
    if (error) expect(() => run(script)).toThrow(ScriptError);
    else expect(run(script).raw).toBe(output);
  });
});

describe("objects", () => {
  const EVENT = defineClass({
    name: "test.Event",
    fields: {
      action: { type: "string", get: (self) => self.action, set: (self, value) => (self.action = String(value)) },
    },
    methods: {
      take: method("(n: number, on: boolean, all: string[], by: Record<string, unknown>): void", (self, ...args) => {
        self.taken = args;
      }),
      names: method("(): string[]", () => ["a b", "c"]),
      nothing: method("(): unknown", () => null),
    },
  });
  const newEvent = () => ({ scriptClass: EVENT, action: "save" });

  test("arguments take the types of the method's signature", () => {
    const event = newEvent();
    run("$event take 0x10 yes {a {b c}} {k v}", { event });
    const [number, flag, list, map] = event.taken;
    expect([number, flag, list.map(String), String(map.get("k"))]).toEqual([16, true, ["a", "b c"], "v"]);
  });

  test("fields can be read and set, lists are Tcl lists, and null is empty", () => {
    const script =
      "$event action [$event action]d; puts [list [$event action] [lindex [$event names] 0] [[$event names] size] [$event nothing]]";
    expect(run(script, { event: newEvent() }).raw).toBe("saved {a b} 2 {}\n");
  });

  test("a handle works in a procedure, and after it has been a string", () => {
    expect(run('proc f {} {eval "$event action"}; puts [f]', { event: newEvent() }).raw).toBe("save\n");
  });

  test("only described members and allowed classes can be reached, and the refusal can be caught", () => {
    const script = "catch {$event constructor} a; catch {java::new java.lang.ProcessBuilder} b; puts $a|$b";
    expect(run(script, { event: newEvent() }).raw).toMatch(
      /no method "constructor".*\|.*ProcessBuilder is not available/,
    );
  });

  test("BeanShell can embed an interpreter and hand it an object", () => {
    const event = newEvent();
    const host = hostWith({ classes: JACL_CLASSES });
    const script = `ji = new tcl.lang.Interp(); ji.eval("package require java; proc go {e} {$e action Zanzibar}");
      ji.setVar("e", tcl.lang.ReflectObject.newInstance(ji, event.getClass(), event), 0);
      ji.eval("go $e"); tcl.lang.TclObject result = ji.getResult(); print(result.toString());`;
    beanshell.createInterpreter(host).runEvent(sourceOf(script), { event });
    expect([event.action, host.printed.build().raw]).toEqual(["Zanzibar", "Zanzibar\n"]);
  });
});

test("globals and procedures last for the session and no further, and the last result is the event's", () => {
  const [one, other] = [tcl.createInterpreter(hostWith()), tcl.createInterpreter(hostWith())];
  const count = sourceOf("incr n");
  expect([one.runEvent(count, {}), one.runEvent(count, {}), other.runEvent(count, {})]).toEqual([1, 2, 1]);
  one.runTopLevel(sourceOf("proc f {} {return 5}; rename set {}"), { event: "x" });
  expect(String(one.runEvent(sourceOf("string cat [f] [info exists event]"), {}))).toBe("50");
  expect(String(other.runEvent(sourceOf("set n"), {}))).toBe("1");
});

test("source reads a file of the search path", () => {
  expect(run("source lib.tcl; puts [f]", {}, { files: { "lib.tcl": "proc f {} {return 1}\r\n" } }).raw).toBe("1\n");
});

test.each([
  "$x",
  '[lindex "[list a $x]" 1]',
  "[format %s $x]",
  "[string map {z y} [string tolower $x]]",
  "[regsub {.*} $x {&}]",
  '[join [split $x ""] ""]',
  "[eval list $x]",
  "[subst $x]",
  "[dict keys [dict create $x 1]]",
  "[try {error $x} on error m {set m}]",
  "[format %c 60]b[format %c 62]",
])("outside text stays text through %s", (expression) => {
  expect(toHtml(run(`puts -nonewline "<p>${expression}</p>"`, { x: "<b>" }))).toBe("<p>&lt;b&gt;</p>");
});

test.each([
  ["\nproc f {} {\n  if 1 {\n    nosuch\n  }\n}\nf", 'page.xml:13:5: invalid command name "nosuch"'],
  ["switch a {\n  a {\n    error boom\n  }\n}", "page.xml:12:5: boom"],
  ["if 1 {\n  set x \\\n 1\n  error boom\n}", "page.xml:13:3: boom"],
  ["\nif {1 +} {}", "page.xml:11:8: syntax error in expression"],
  ["\nset a {", "page.xml:11:7: missing close-brace"],
  ['\neval "set [list a] 1 2"', "page.xml:11:1: wrong # args"],
  ["\nexec ls", 'page.xml:11:1: invalid command name "exec"'],
])("the error in %j says where and why", (script, message) => {
  expect(describeError(thrownBy(() => run(script)))).toStartWith(message);
});

test.each([
  ["nested brackets", "[".repeat(50_000)],
  ["nested parentheses", `expr {${"(-".repeat(50_000)}}`],
  ["nested bodies", "set s {if 1 $s}; if 1 $s"],
  ["nested lists", "set l a; for {set i 0} {$i < 100000} {incr i} {set l [list $l]}; puts $l"],
  ["a string that doubles", "set s ab; while 1 {append s $s}"],
  ["a huge list", "lrepeat 1000000000 a"],
  ["a huge number", "expr {9 ** 999999999}"],
])("%s is an error of ours, with a place", (_, script) => {
  const error = thrownBy(() => run(script));
  expect(error).toBeInstanceOf(CopalError);
  expect(error.at.file).toBe("page.xml");
});

test("no script can catch the time limit", () => {
  expect(() => run("while 1 {catch {while 1 {}}}", {}, { limits: { scriptTime: 20 } })).toThrow(LimitError);
});

test("any arguments give a result or an error of ours", () => {
  const names = [...COMMANDS].flatMap(([name, { subcommands }]) =>
    subcommands ? [...subcommands.keys()].map((each) => `${name} ${each}`) : [name],
  );
  const words = fc.constantFrom(
    ..."{}|0|1|-1|2.5|Inf|a|a(b)|end|{a b}|{a b c}|\\{|%s|%|(|-all|--|::|constructor|1e400".split("|"),
  );
  const property = fc.property(fc.constantFrom(...names), fc.array(words, { maxLength: 5 }), (name, args) => {
    try {
      run(`${name} ${args.join(" ")}`, {}, { limits: { scriptTime: 50 } });
    } catch (error) {
      expect(error).toBeInstanceOf(CopalError);
    }
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 3000), seed: 1 });
}, 60_000);

test("any strings survive being written as a list and read back", () => {
  const strings = fc.array(fc.string({ unit: fc.constantFrom(...' \n\r{}[]"\\$#;a') }));
  const property = fc.property(strings, (items) => {
    const script = sourceOf("set text [string cat [lrange $items 0 end]]; list [lrange $text 0 end] [eval list $text]");
    const copies = tcl.createInterpreter(hostWith()).runEvent(script, { items });
    expect(copies.map((copy) => copy.map(String))).toEqual([items, items]);
  });
  fc.assert(property, { numRuns: 500, seed: 1, examples: [[["\\\r\n"]]] });
});
