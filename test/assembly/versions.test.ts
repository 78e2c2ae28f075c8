import { expect, test } from "bun:test";
import fc from "fast-check";
import { formatRange, includes, parseRange, parseSequence } from "../../src/assembly/versions.ts";

const NUMBERS = Array.from({ length: 40 }, (_, index) => index);
const number = fc.nat(30);
/** A way to write a span, beside the plain test that it stands for. */
const span = fc.oneof(
  number.map((n) => [`${n}`, (v) => v === n]),
  number.map((n) => [`${n}+`, (v) => v >= n]),
  fc
    .tuple(number, fc.nat(8), fc.constantFrom("-", " - "))
    .map(([n, more, dash]) => [`${n}${dash}${n + more}`, (v) => v >= n && v <= n + more]),
);

test("a range holds the numbers that a plain model says, also after being printed and read again", () => {
  const property = fc.property(fc.array(span, { minLength: 1 }), fc.constantFrom(",", ", ", " "), (spans, comma) => {
    const range = parseRange(spans.map(([text]) => text).join(comma));
    const expected = NUMBERS.filter((v) => spans.some(([, holds]) => holds(v)));
    for (const each of [range, parseRange(formatRange(range))])
      expect(NUMBERS.filter((v) => includes(each, v))).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});

test("no text, or a star, means any version", () => {
  expect([parseRange(""), parseRange(" * ")].map(formatRange)).toEqual(["*", "*"]);
});

test("a star in a list fills the gap between its neighbours", () => {
  expect(formatRange(parseSequence("1 3 * 5 7 *".split(" ")))).toBe("1,3-5,7+");
});

test.each([
  ["5-3", "runs backwards"],
  ["1.2", "is not a version"],
  ["latest", "is not a version"],
  ["-1", "is not a version"],
])("%s is refused", (text, message) => {
  expect(() => parseRange(text)).toThrow(message);
});
