import { expect, test } from "bun:test";
import fc from "fast-check";
import { unavailableClasses } from "../../../src/languages/beanshell/language.ts";
import { ALLOWED_CLASSES } from "../../../src/languages/java/classes.ts";
import { classOf } from "../../../src/languages/model/dispatch.ts";
import { ScriptError } from "../../../src/languages/model/errors.ts";
import { defineClass } from "../../../src/languages/model/script-class.ts";
import { CopalError } from "../../../src/problem.ts";
import { hostWith } from "../host.ts";
import { failureOf, run, sourceOf } from "./run.ts";

test.each([
  ["new ProcessBuilder();", "ProcessBuilder"],
  ["java.lang.Runtime.getRuntime();", "java.lang.Runtime"],
  ['Class.forName("a");', "Class"],
  ["import java.net.Socket; new Socket();", "java.net.Socket"],
  ["import com.acme.Bean; Bean b = null; b = new Bean();", "com.acme.Bean"],
  ["x = java.nio.file.Files.X;", "java.nio.file.Files"],
])("%s is an error that names the class, can be caught, and is found without running", (script, name) => {
  const caught = run(`try { ${script} } catch (ClassNotFoundException e) { print(e.getMessage()); }`);
  expect(caught.raw).toBe(`The class ${name} is not available to scripts\n`);
  expect(unavailableClasses(sourceOf(`\n${script}`), hostWith())).toMatchObject([{ name, at: { line: 11 } }]);
});

test("allowed classes, unused imports and variables with capitals are not listed as unavailable", () => {
  const script = "import a.B; B b; Total = new ArrayList(); Total.add(Math.PI); Shared.size();";
  expect(unavailableClasses(sourceOf(script), hostWith(), [sourceOf("Shared = new Vector();")])).toEqual([]);
});

const owned = { scriptClass: defineClass({ name: "test.Owned" }), secret: "hidden" };
const HOST_NAMES = "constructor __proto__ prototype scriptClass secret raw textSpans items frame description call";

test.each(['"a"', "new ArrayList()", "new int[1]", '"a".getBytes()', "Math", '"a".getClass()', "new Date()", "owned"])(
  "no name of the host can be read, called or set on %s",
  (target) => {
    for (const name of HOST_NAMES.split(" ")) {
      for (const use of [`.${name}`, `.${name}()`, `{"${name}"}`, `.${name} = 1`]) {
        expect(failureOf(`x = ${target}${use};`, { variables: { owned } })).toBeInstanceOf(ScriptError);
      }
    }
  },
);

test("names of the host are ordinary keys, variables and methods", () => {
  const script = `m = new HashMap(); print(m.constructor); m.__proto__ = 1; print(m); print(globalThis == void);
    print(this.constructor == void); __proto__ = 2; constructor() { return __proto__; } print(this.constructor());`;
  expect(run(script).raw).toBe("null\n{__proto__=1}\ntrue\ntrue\n2\n");
});

test.each([
  '"a".getClass().getClassLoader();',
  '"a".getClass().getMethods();',
  "System.exit(0);",
  "System.getenv();",
  'eval("1");',
  'source("a.bsh");',
  'exec("true");',
])("%s is refused", (script) => {
  expect(failureOf(script).message).toMatch(/no (static )?method/);
});

test("system properties tell nothing of the machine", () => {
  expect(run('print(System.getProperty("user.home"));').raw).toBe("null\n");
});

const VALUES = [
  ...'null|true|0|1|-1|3|70000|2147483647|9223372036854775807L|2.5|1f|0.0/0|\'c\'|""|"a b"|"%s("|"12"|this'.split("|"),
  ...['"yyyy"', '"ab".getBytes()', "new int[]{2, 1}", 'new String[]{"a", null}', "new Date(0L)", "new Exception()"],
  ...["Arrays.asList(2, 1)", "Arrays.asList(1).listIterator()", "Collections.singletonMap(1, 2)", "new TreeMap()"],
  ...["new TreeSet(Arrays.asList(1))", "new Stack()", "new LinkedList()", "new Properties()", 'new StringBuffer("ab")'],
  ...['new java.math.BigDecimal("1.5")', "java.math.BigInteger.TEN", "new Random(1)", 'new StringTokenizer("a b")'],
  ...['java.util.regex.Pattern.compile("(a)")', 'java.util.regex.Pattern.compile("(a)").matcher("a")', "System.out"],
  ...['new java.text.SimpleDateFormat("yy-M")', "new java.text.DecimalFormat()", "Calendar.getInstance()"],
  ...['java.security.MessageDigest.getInstance("MD5")', 'new StringReader("a")', "new StringWriter()"],
  ...["Base64.getDecoder()", "new ByteArrayInputStream(new byte[2])", "new StringList()"],
];

/** The start of a call of each constructor, static method and method. */
function allCalls() {
  const statics = ALLOWED_CLASSES.flatMap(({ name, construct, staticMethods }) => [
    ...(construct ? [`new ${name}`] : []),
    ...[...staticMethods.keys()].map((method) => `${name}.${method}`),
  ]);
  const methods = VALUES.flatMap((value) => {
    const found = [];
    run(`found.add(${value});`, { variables: { found } });
    return [...classOf(found[0]).methods.keys()].map((method) => `(${value}).${method}`);
  });
  return [...statics, ...methods];
}

test("any method with any arguments gives a result or an error of ours", () => {
  const values = fc.array(fc.constantFrom(...VALUES), { maxLength: 4 });
  const property = fc.property(fc.constantFrom(...allCalls()), values, (call, args) => {
    try {
      run(`x = ${call}(${args.join(", ")}); print(x); x.hashCode();`, { limits: { scriptMemory: 100_000 } });
    } catch (error) {
      expect(error).toBeInstanceOf(CopalError);
    }
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 5000), seed: 1 });
}, 120_000);
