import { expect, test } from "bun:test";
import { hostKey, parseAuthority } from "../../src/config/host-name.ts";
import { networkOf } from "../../src/config/network.ts";
import { regExpOf } from "../../src/config/patterns.ts";
import { evaluate } from "../../src/config/syntax/expression.ts";
import { parsePeriod, parseSize } from "../../src/config/syntax/units.ts";

const variables = new Map(Object.entries({ n: "41", blank: "", "a.b.1": "deep" }));
const names = { variable: (name) => variables.get(name), call: (name, args) => `${name}:${args}` };

test.each([
  ["n + 1", 42],
  ["1 + 2 * 3 - -1", 8],
  ["(1 + 2) * 3", 9],
  ["'v' + n", "v41"],
  ["'v' + unset", undefined],
  ["blank ?: unset ?: 'last'", "last"],
  ["n gt 40 ? \"big\" : 'small'", "big"],
  ["n == 41 && !(unset != null)", true],
  ["empty blank", true],
  ["a['b'][1]", "deep"],
  ["f.g(n, 'it\\'s')", "f.g:41,it's"],
])("the expression %s is %p", (source, value) => expect(evaluate(source, names)).toBe(value));

test.each(["", "1 +", "(1", "f(1", "a b", "a ? b", "'open", "a."])("the expression %p is refused", (source) =>
  expect(() => evaluate(source, names)).toThrow("Cannot read"),
);

test("periods have units, may be joined, and are seconds without one", () => {
  expect(["90", "250ms", "1h30m", "1.5s", "1W", "1M"].map(parsePeriod)).toEqual([
    90e3, 250, 5400e3, 1500, 6048e5, 2592e6,
  ]);
  expect(["", "-1", "5x", "s"].map(parsePeriod)).toEqual(Array(4).fill(undefined));
});

test("sizes count in powers of 1024", () => {
  expect(["7", "2k", "1MB", "1 GiB", "big"].map(parseSize)).toEqual([7, 2048, 2 ** 20, 2 ** 30, undefined]);
});

test("Java's flags, quoting and anchors keep their meaning, and what cannot is refused", () => {
  expect(regExpOf("(?i)\\A/\\Qa.b\\E\\z", "").test("/A.B")).toBe(true);
  expect(regExpOf("\\Qa.b\\E", "").test("axb")).toBe(false);
  expect(regExpOf("^/a.*z$", "").test("/a\nz")).toBe(true);
  expect(() => regExpOf("\\p{Alpha}", "")).toThrow("not supported");
});

test("a host name has one spelling", () => {
  expect(["A.Test.", "bücher.test:080", "[0:0::1]:81", "*.A.test", "*:80", "*", "https://a.test"].map(hostKey)).toEqual(
    [...["a.test", "xn--bcher-kva.test:80", "[::1]:81", "*.a.test", ":80", "", "a.test"]],
  );
  expect(["a..test", "a.test:70000", "a/b", "u@a.test", ""].map(parseAuthority)).toEqual(Array(5).fill(undefined));
});

test("a network holds its addresses in either family's spelling", () => {
  const contains = networkOf(["10.0.0.0/8", "fd00::/8"]);
  expect(["10.1.2.3", "::ffff:10.1.2.3", "fd00::1", "11.0.0.1", "junk"].map(contains)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});
