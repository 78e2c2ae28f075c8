import { expect, test } from "bun:test";
import { JavaArray } from "../../../src/languages/java/array.ts";
import { JavaChar, JavaDouble } from "../../../src/languages/java/boxes.ts";
import { LimitError, ScriptError } from "../../../src/languages/model/errors.ts";
import { html, Markup } from "../../../src/languages/model/markup.ts";
import { defineClass } from "../../../src/languages/model/script-class.ts";
import { openSession, sourceOf, thrownBy } from "./session.ts";

const WIDGET = defineClass({
  name: "test.Widget",
  fields: {
    action: {
      type: "string",
      get: (self) => self.action,
      set: (self, value) => Object.assign(self, { action: value }),
    },
  },
  methods: {
    get: { signature: "(name: string): string", call: (self, name) => self.properties[name] ?? "" },
    getSelf: { signature: "(): Widget", call: (self) => self },
    link: { signature: "(text: string): Markup", call: (_, text) => html`<a href="/">${text}</a>` },
    keep: { signature: "(value?: unknown): void", call: (self, ...values) => void self.kept.push(values) },
    run: { signature: "(): unknown", call: (self) => self.run() },
  },
  toText: () => "the widget",
  iterate: function* () {
    for (let count = 0; ; count++) yield count;
  },
});

const newWidget = (more = {}) => ({
  scriptClass: WIDGET,
  secret: "hidden",
  action: "save",
  kept: [],
  properties: { caption: new Markup("Tom & <b>Jerry</b>") },
  ...more,
});

test("an object offers its fields, getters, methods and named properties, and nothing else", async () => {
  const { js } = await openSession();
  const widget = newWidget();
  const code = `widget.action += "d";
    const [first, second] = widget;
    return [widget.self === widget, \`\${widget}\`, first, second, widget.secret, widget.scriptClass, Object.keys(widget)];`;
  expect(js(code, { widget })).toEqual([true, "the widget", 0, 1, "", "", []]);
  expect(widget.action).toBe("saved");
  expect(js("return widget;", { widget })).toBe(widget);
  expect(js("return typeof widget.constructor.constructor('return this')().process;", { widget })).toBe("undefined");
  expect(() => js("widget.secret = 1;", { widget })).toThrow('no field or property "secret"');
  expect(() => js("widget.link(1, 2);", { widget })).toThrow("cannot take 2 arguments");
  expect(() => js("const { link } = widget; link.call({}, 1);", { widget })).toThrow("without its object");
});

test("values come in as JavaScript's own", async () => {
  const { js } = await openSession();
  const values = {
    row: new Map([
      ["__proto__", 1],
      ["name", new Markup("a")],
    ]),
    byNumber: new Map([[1, "x"]]),
    array: new JavaArray([new JavaDouble(2), JavaChar.of(65), 5n, 2n ** 60n, Number.NaN]),
    bytes: new Uint8Array([1, 2]),
  };
  const code = "return [JSON.stringify(row), byNumber.get(1), array.map((item) => typeof item + item), bytes[1]];";
  expect(js(code, values)).toEqual([
    '{"__proto__":1,"name":"a"}',
    "x",
    ["number2", "stringA", "number5", `bigint${2n ** 60n}`, "numberNaN"],
    2,
  ]);
});

test("values go out as the model's", async () => {
  const { js } = await openSession();
  const code = `return [{ a: undefined }, new Map([[1, new Set([2])]]), new Date(0), new Uint8Array([1, 2, 3]).subarray(1), "\\0\\ud800"];`;
  expect(js(code)).toEqual([
    new Map([["a", null]]),
    new Map([[1, [2]]]),
    "1970-01-01T00:00:00.000Z",
    new Uint8Array([2, 3]),
    "\0\ud800",
  ]);
  const widget = newWidget();
  js("widget.keep(undefined);", { widget });
  expect(widget.kept).toEqual([[]]);
  expect(() => js("const a = []; a.push(a); return a;")).toThrow("holds itself");
  expect(() => js("return () => {};")).toThrow("cannot be passed");
});

test("strings are text, and only html and the API's builders make markup", async () => {
  const { js } = await openSession();
  const run = (expression) => js(`return ${expression};`, { widget: newWidget(), name: "<i>" });
  expect(run('widget.caption === "Tom & <b>Jerry</b>"')).toBe(true);
  expect(run('"<b>" + name')).toBe("<b><i>");
  expect(run("widget.link(name)")).toEqual(html`<a href="/">${"<i>"}</a>`);
  expect(run('widget.link(name) + ""')).toBe('<a href="/"><i></a>');
  expect(run("html`<p>${[widget.link(name), null, false]}${name}</p>`")).toEqual(
    html`<p><a href="/">${"<i>"}</a>${"<i>"}</p>`,
  );
  expect(run('html`<b>`.includes("b")')).toBe(true);
  expect(() => run("html(name)")).toThrow("template tag");
  expect(() => run("new (html``.constructor)(name)")).toThrow("html tag");
});

test("a host error can be caught, and comes out as itself with a line when it is not", async () => {
  const { js } = await openSession();
  const error = new ScriptError("No such page", { javaClass: "java.io.IOException" });
  const widget = newWidget({
    run() {
      throw error;
    },
  });
  expect(js("try { widget.run(); } catch (error) { return error.message; }", { widget })).toBe("No such page");
  expect(thrownBy(() => js("\nwidget.run();", { widget }))).toBe(error);
  expect(error.at.line).toBe(11);
});

test("a limit that the host reaches cannot be caught", async () => {
  const { js } = await openSession();
  const widget = newWidget({
    run() {
      throw new LimitError("Too much");
    },
  });
  expect(() => js("try { widget.run(); } catch {} try { widget.keep(1); } catch {}", { widget })).toThrow("Too much");
  expect(widget.kept).toEqual([]);
  expect(js("return 1;")).toBe(1);
});

test("events nest, and the outer one gets its variables back", async () => {
  const { js, interpreter } = await openSession();
  const widget = newWidget({
    run: () => interpreter.runEvent(sourceOf("return name + widget.action;"), { name: "in" }),
  });
  expect(js("return [widget.run(), name];", { widget, name: "out" })).toEqual(["insave", "out"]);
});

test("an object kept in a global still works in a later event, and one that is not kept is let go", async () => {
  const { js } = await openSession();
  js("globalThis.kept = widget;", { widget: newWidget() });
  const references = Array.from({ length: 50 }, () => {
    const widget = newWidget();
    js("widget.action;", { widget });
    return new WeakRef(widget);
  });
  await Bun.sleep(1);
  Bun.gc(true);
  expect(references.filter((reference) => reference.deref()).length).toBeLessThan(10);
  expect(js("return kept.action;")).toBe("save");
});
