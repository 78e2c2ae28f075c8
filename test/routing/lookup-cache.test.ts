import { expect, test } from "bun:test";
import { LookupCache } from "../../src/routing/lookup-cache.ts";

test("a flood of misses stays within its bound and evicts no hit", () => {
  const cache = new LookupCache(64 * 1024);
  cache.set("hot", "file", true, Infinity);
  for (let index = 0; index < 10_000; index++) cache.set(`miss ${index}`, "nothing", false, Infinity);
  expect([cache.get("hot"), cache.get("miss 9999"), cache.get("miss 0")]).toEqual(["file", "nothing", undefined]);
  expect(cache.size).toBeLessThan(2 * 64 * 1024);
});

test("an answer with no life is not kept", () => {
  const cache = new LookupCache(64 * 1024);
  cache.set("personal", "file", true, 0);
  expect(cache.get("personal")).toBeUndefined();
});
