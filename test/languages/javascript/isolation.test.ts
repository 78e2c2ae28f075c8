import { describe, expect, test } from "bun:test";
import { LimitError } from "../../../src/languages/model/errors.ts";
import { defineClass } from "../../../src/languages/model/script-class.ts";
import { modulesOf, openSession, sourceOf, thrownBy } from "./session.ts";

const MiB = 1024 * 1024;

describe("sessions", () => {
  test("each have their own globals", async () => {
    const [ada, bob] = [await openSession(), await openSession()];
    ada.js('globalThis.cart = "ada";');
    expect([ada.js("return cart;"), bob.js("return typeof cart;")]).toEqual(["ada", "undefined"]);
    ada.dispose();
    expect(ada.js("return typeof cart;")).toBe("undefined");
  });

  test("share no object that can be changed", async () => {
    const { js } = await openSession();
    const thing = {
      scriptClass: defineClass({ name: "Thing", methods: { m: { signature: "()", call() {} } }, iterate: () => [] }),
    };
    const walk = `
      const samples = [function* () {}, async function* () {}, async () => {}, (function* () {})(), [].keys().map(String),
        new Map().keys(), new Set().keys(), "a".matchAll(/a/g), ""[Symbol.iterator](), html\`\`, new URL("a:b").searchParams,
        Iterator.from({ next() {} }), thing, thing[Symbol.iterator](), new Uint8Array(), new AggregateError([])];
      const template = ((literals) => literals)\`a\`;
      const shared = samples.map((sample, index) => Object.getPrototypeOf(index === 3 ? Object.getPrototypeOf(sample) : sample));
      const seen = new Set([Function("return this")(), template, Object.getOwnPropertyDescriptor(arguments, "callee").get, ...shared]);
      for (const object of seen) {
        const reached = [Object.getPrototypeOf(object)];
        for (const key of Reflect.ownKeys(object)) {
          const { value, get, set } = Object.getOwnPropertyDescriptor(object, key);
          reached.push(value, get, set);
          try { reached.push(key === "constructor" || object === Object.prototype ? object[key] : null); } catch {}
        }
        for (const item of reached) if (Object(item) === item) seen.add(item);
      }
      return [seen.size, [...seen].filter((object) => !Object.isFrozen(object)).map((object) => Reflect.ownKeys(object).map(String))];`;
    const [count, unfrozen] = js(walk, { thing });
    expect(count).toBeGreaterThan(500);
    expect(unfrozen).toEqual([]);
    expect(() => js("Array.prototype.leak = 1;")).toThrow("TypeError");
    expect(() => js("leak = 1;")).toThrow("ReferenceError");
  });

  test("can still subclass and shadow the built-ins", async () => {
    const { js } = await openSession();
    const code = `class Refusal extends Error { constructor() { super("no"); this.name = "Refusal"; } }
      function Old() {} Old.prototype = Object.create(Array.prototype); Old.prototype.constructor = Old;
      const plain = {}; plain.toString = () => "own"; plain.hasOwnProperty = 1;
      return [String(new Refusal()), new Old().constructor === Old, String(plain)];`;
    expect(js(code)).toEqual(["Refusal: no", true, "own"]);
  });

  test("ten thousand of them keep their globals within the memory limit", async () => {
    const modules = modulesOf({
      "resources/scripts/cart.js": "export const items = []; export function add(item) { items.push(item); }",
    });
    const source = sourceOf('import { add, items } from "cart"; add({ number }); return items.length;');
    const sessions = [];
    for (let number = 0; number < 10_000; number++) {
      sessions.push(await openSession({ modules }));
      sessions[number].js(source, { number });
    }
    expect(sessions.every((session) => session.js(source, { number: 0 }) === 2)).toBe(true);
    for (const session of sessions) session.dispose();
  });

  test("whose globals do not all fit lose them oldest first, and their top-level scripts run again", async () => {
    const start = sourceOf("const ballast = new Uint8Array(200_000); let visits = 0;");
    const visit = sourceOf("return ++visits;");
    const sessions = [];
    for (let count = 0; count < 400; count++) {
      sessions.push(await openSession({ limits: { scriptMemory: 33 * MiB } }));
      sessions[count].topLevel(start);
      sessions[count].js(visit);
    }
    expect([sessions[390].js(visit), sessions[0].js(visit)]).toEqual([2, 1]);
  });
});

describe("a runaway event is stopped and the next one works", () => {
  test.each([
    ["an endless loop", "for (;;) {}"],
    ["a loop that catches", "for (;;) try { for (;;) {} } catch {}"],
    ["a loop that hides in promises", "for (;;) (async () => { for (;;) {} })();"],
    ["endless promise reactions", "const again = () => { Promise.resolve().then(again, again); }; again(); again();"],
    ["a catastrophic regular expression", '/(a+)+$/.test("a".repeat(50) + "!");'],
  ])("%s", async (_, code) => {
    const { js } = await openSession({ limits: { scriptTime: 100 } });
    const error = thrownBy(() => js(code));
    expect(error).toBeInstanceOf(LimitError);
    expect(error).toMatchObject({ message: expect.stringContaining("script-time"), at: { line: 10 } });
    expect((await openSession()).js("return 1;")).toBe(1);
  });

  test.each([
    ["many strings", 'const all = []; for (;;) all.push("x".repeat(100_000));'],
    ["many objects", "const all = []; for (;;) all.push({ all });"],
    ["one buffer", "new ArrayBuffer(2 ** 31 - 1);"],
    ["a hog that catches", "globalThis.all = []; try { for (;;) all.push(new Uint8Array(100_000)); } catch {}"],
  ])("%s", async (_, code) => {
    const { js, topLevel } = await openSession({ limits: { scriptMemory: 32 * MiB } });
    topLevel("const answer = 42;");
    const error = thrownBy(() => js(code));
    expect(error).toBeInstanceOf(LimitError);
    expect(error.message).toContain("script-memory");
    expect(js("return answer;")).toBe(42);
  });

  test.each([
    ["functions", "const down = () => down() + 1; down();"],
    ["built-ins", "const down = () => [1].map(down); down();"],
    ["JSON", 'JSON.parse("[".repeat(100_000));'],
    ["source code", 'eval("(".repeat(100_000));'],
    ["arrays as text", "let a = []; for (let i = 0; i < 100_000; i++) a = [a]; String(a);"],
  ])("deep recursion in %s", async (_, code) => {
    const { js } = await openSession();
    expect(() => js(code)).toThrow(/stack overflow|nested too deeply/);
    expect(js("const sum = (n) => n && n + sum(n - 1); return sum(1000);")).toBe(500_500);
  });

  test("a time limit names the line, and leaves other sessions their globals", async () => {
    const [ada, bob] = [await openSession(), await openSession({ limits: { scriptTime: 100 } })];
    ada.js("globalThis.cart = 1;");
    expect(thrownBy(() => bob.js("\n\nfor (let i = 0; ; i++) Math.sin(i);")).at.line).toBe(12);
    expect(ada.js("return cart;")).toBe(1);
  });
});

test("dead cycles that hold large values are collected in time", async () => {
  const { js } = await openSession();
  const source = sourceOf("const cycle = { bytes: new Uint8Array(1_000_000) }; cycle.self = cycle; return 1;");
  for (let count = 0; count < 600; count++) expect(js(source)).toBe(1);
});
