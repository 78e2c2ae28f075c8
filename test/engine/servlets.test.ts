import { afterAll, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { until } from "../support/server.ts";
import { MiB, servletOf, servletRunning, startEngines } from "./support.ts";

const shared = startEngines();
const { ask, json, run } = shared;
afterAll(() => shared.engines.close());

describe("a servlet", () => {
  test("gets the request, its init-params and where it is mounted", async () => {
    const servlet = servletRunning(
      "return [request.method, request.url, request.headers.get('X-A'), await request.text(), env, context];",
      { initParams: { greeting: "hello" } },
    );
    const options = { method: "PUT", headers: { "x-a": "1" }, body: "é\0", mountPath: "/shop" };
    expect(await json(servlet, "/a b/50%#?x=%20", options)).toEqual([
      "PUT",
      "http://acme.test/shop/a%20b/50%25%23?x=%20",
      "1",
      "é\0",
      { greeting: "hello" },
      { mountPath: "/shop", pathInfo: "/a b/50%#", clientAddress: "192.0.2.1", user: null },
    ]);
  });

  test("sets the status and headers, but not how the answer is framed", async () => {
    const headers = [
      ["Set-Cookie", "a=1"],
      ["set-cookie", "b=2"],
      ["content-length", "99"],
      ["connection", "upgrade"],
    ];
    const reply = await ask(
      servletRunning(`return new Response("é", { status: 201, headers: ${JSON.stringify(headers)} });`),
    );
    expect(reply).toMatchObject({ status: 201, text: "é" });
    expect(reply.headers).toEqual([
      ["set-cookie", "a=1"],
      ["set-cookie", "b=2"],
      ["content-type", "text/plain;charset=UTF-8"],
    ]);
  });

  test("can neither read nor set the cookie of an application's session", async () => {
    const servlet = servletRunning(
      `return new Response(request.headers.get("cookie"), { headers: [["set-cookie", "copal-1=x"], ["set-cookie", "b=2"]] });`,
    );
    const reply = await ask(servlet, "/", { headers: { cookie: "a=1; copal-1=secret; b=2" } });
    expect(reply.text).toBe("a=1; b=2");
    expect(reply.headers.filter(([name]) => name === "set-cookie")).toEqual([["set-cookie", "b=2"]]);
  });

  test("cannot split a header, even by tampering with the built-ins", async () => {
    const respond = 'return new Response("", { headers: { a: "1\\r\\nb: 2" } });';
    expect((await ask(servletRunning(respond))).detail).toContain("Invalid header value");
    expect((await ask(servletRunning(`RegExp.prototype.test = (text) => text === "a"; ${respond}`))).detail).toContain(
      "control character",
    );
  });

  test("passes large binary bodies through unchanged", async () => {
    const body = Buffer.alloc(8 * MiB, crypto.getRandomValues(new Uint8Array(65_521)));
    const reply = await ask(servletRunning("return new Response(request.body);"), "/", { method: "POST", body });
    expect(Buffer.compare(reply.body, body)).toBe(0);
  });

  test("keeps its module's state until a new revision comes", async () => {
    const servlet = servletOf("let count = await 0; export default { fetch: () => Response.json(++count) };");
    expect([await json(servlet), await json(servlet), await json({ ...servlet, revision: "2" })]).toEqual([1, 2, 1]);
  });

  test("imports from WEB-INF, and from nowhere else", async () => {
    const files = {
      "WEB-INF/classes/test/a.ts": "export const a: number = 1;",
      "WEB-INF/lib/b.js": "export const b = 2;",
      "WEB-INF/c.json": "3",
      "outside.js": "export default 4;",
    };
    const imports =
      'import { a } from "./a.js"; import { b } from "b"; import c from "../../c.json" with { type: "json" };';
    expect(
      await json(servletOf(`${imports} export default { fetch: () => Response.json([a, b, c]) };`, { files })),
    ).toEqual([1, 2, 3]);
    for (const name of ["../../../outside.js", "node:fs", "bun", "copal:host.ts", "/etc/passwd"]) {
      const { detail } = await ask(servletOf(`\nimport "${name}";`, { files }));
      expect(detail).toMatch(/^\S+Hello\.ts:2: Cannot import/);
    }
  });

  test("sees nothing of the host", async () => {
    const names = ["process", "Bun", "require", "Deno", "std", "os", "__ask", "WebAssembly"];
    expect(await run(`return ${JSON.stringify(names)}.filter((name) => name in globalThis);`)).toEqual([]);
  });

  test("writes to the log", async () => {
    await run('console.warn("low", { stock: 1 });');
    await until(() => shared.log.includes("WARNING [acme] WEB-INF/classes/test/Hello.ts: low { stock: 1 }"));
  });
});

describe("a failure is a 500 whose detail names the place", () => {
  test.each([
    [
      "a throw",
      "type A = 1;\n\nexport default { fetch() {\n  throw new RangeError('no');\n} };",
      /Hello\.ts:4: RangeError: no$/,
    ],
    [
      "a throw after a wait",
      "export default { async fetch() {\n await new Promise((r) => setTimeout(r));\n null.x;\n} };",
      /Hello\.ts:3: TypeError/,
    ],
    [
      "a throw in a timer",
      "export default { fetch: () => new Promise(() => setTimeout(() => {\n null.x;\n})) };",
      /Hello\.ts:2: TypeError/,
    ],
    ["a throw while loading", "\nboom();", /Hello\.ts:2: ReferenceError/],
    ["bad syntax", "\n\nconst a = ;", /^\S+Hello\.ts:3: SyntaxError/],
    ["a decorator", "class A {\n  @log m() {}\n}", /Hello\.ts:2: SyntaxError: Decorators, accessor and using are not/],
    ["no export", "export const a = 1;", /Hello\.ts: TypeError: A servlet must export default/],
    ["no response", "export default { fetch: () => 'text' };", /Hello\.ts: TypeError: .* must return a Response/],
    ["a promise that never settles", "export default { fetch: () => new Promise(() => {}) };", /nothing will settle/],
  ])("%s", async (_, code, pattern) => {
    const servlet = servletOf(code);
    for (const reply of [await ask(servlet), await ask(servlet)]) {
      expect(reply).toMatchObject({ status: 500, detail: expect.stringMatching(pattern) });
      expect(reply.text).toBe(`500 Internal Server Error\nError id: ${reply.failure.id}\n`);
    }
  });

  test("bad syntax in JavaScript", async () => {
    const { detail } = await ask(servletOf("\n\nconst a = ;", { script: "WEB-INF/classes/A.js" }));
    expect(detail).toMatch(/A\.js:3: SyntaxError/);
  });
});

describe("timers", () => {
  test("fire in order, repeat and can be cleared", async () => {
    const code = `const seen = [];
      clearTimeout(setTimeout(() => seen.push("cleared")));
      setTimeout((word) => seen.push(word), 0, "timer");
      queueMicrotask(() => seen.push("microtask"));
      await new Promise((done) => { const id = setInterval(() => { if (seen.push("tick") === 4) { clearInterval(id); done(); } }, 5); });
      await new Promise((done) => setTimeout(done, 20));
      return seen;`;
    expect(await run(code)).toEqual(["microtask", "timer", "tick", "tick"]);
  });

  test("let other requests run meanwhile", async () => {
    const servlet = servletRunning(`if (context.pathInfo === "/open") return globalThis.isOpen = true;
      while (!globalThis.isOpen) await new Promise((done) => setTimeout(done, 1));
      return "through";`);
    expect(await Promise.all([json(servlet), json(servlet, "/open")])).toEqual(["through", true]);
  });

  test("end with the request, unless it waits for them", async () => {
    const servlet = servletRunning(`globalThis.seen ??= [];
      if (context.pathInfo === "/look") { await new Promise((done) => setTimeout(done, 50)); return seen; }
      if (context.pathInfo === "/wait") context.waitUntil(new Promise((done) => setTimeout(done, 5)).then(() => seen.push("awaited")));
      else setInterval(() => seen.push("left over"), 1);`);
    await json(servlet);
    await json(servlet, "/wait");
    expect(await json(servlet, "/look")).toEqual(["awaited"]);
  });

  test("are limited in number", async () => {
    await expect(run("for (let count = 0; count < 1001; count++) setTimeout(() => {}, 1000);")).rejects.toThrow(
      "at most 1000 timers",
    );
  });
});

describe("the web's classes behave as in Bun", () => {
  const AsyncFunction = (async () => {}).constructor;
  test.each([
    [
      "Headers",
      `const h = new Headers({ B: " 1 ", a: "2" }); h.append("b", "3"); h.append("set-cookie", "x"); h.append("Set-Cookie", "y"); h.delete("A");
      return [Object.fromEntries(h).b, h.getSetCookie(), h.has("a"), h.get("c"), [...new Headers(h).keys()]];`,
    ],
    [
      "Request",
      `const a = new Request("http://A.test:80/x/../y", { method: "post", body: "é", headers: [["a", "1"]] }); const b = a.clone();
      return [a.url, a.method, await a.text(), a.bodyUsed, b.bodyUsed, [...await b.bytes()], b.headers.get("a"), await a.text().catch((e) => e.name)];`,
    ],
    [
      "Response",
      `const r = Response.redirect("http://a.test/", 307); const j = Response.json({ a: 1 }, { status: 404 }); const k = new Response(j.clone().body, j);
      return [r.status, r.headers.get("location"), r.body, j.ok, await j.json(), k.status, await k.json()];`,
    ],
    [
      "forms",
      `const f = new FormData(); f.append("a", "é"); f.append("f", new File(["x", new Uint8Array([0, 255])], "f.png", { type: "image/png" }));
      const g = await new Response(f).formData(); const u = await new Response(new URLSearchParams({ a: "1 &" })).formData();
      return [g.get("a"), g.get("f").name, g.get("f").type, [...await g.get("f").bytes()], u.get("a")];`,
    ],
    [
      "streams",
      `let n = 0; const e = new TextEncoder(); const s = new ReadableStream({ pull(c) { n++ < 3 ? c.enqueue("a" + n) : c.close(); } });
      const r = new Response(s.pipeThrough(new TransformStream({ transform: (x, c) => c.enqueue(e.encode(x)), flush: (c) => c.enqueue(e.encode("!")) })));
      const bad = new Response(new ReadableStream({ pull() { throw new Error("no"); } }));
      return [await r.clone().text(), await r.text(), await bad.text().catch((error) => error.message)];`,
    ],
    [
      "URL",
      `const u = new URL("../b?x=1#h", "https://é.test/a/c"); u.searchParams.append("y", "1 2"); u.port = "8"; return [u.href, u.origin, URL.canParse("x")];`,
    ],
    [
      "encoding",
      `const d = new TextDecoder(); const b = new TextEncoder().encode("€"); return [d.decode(b.slice(0, 1), { stream: true }), d.decode(b.slice(1)), atob(btoa("é"))];`,
    ],
    [
      "crypto",
      `const b = new TextEncoder().encode("a"); const k = await crypto.subtle.importKey("raw", b, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
      return [[...new Uint8Array(await crypto.subtle.digest("SHA-1", b))], [...new Uint8Array(await crypto.subtle.sign("HMAC", k, b))],
        crypto.randomUUID().length, crypto.getRandomValues(new Uint32Array(8)).some(Boolean)];`,
    ],
    [
      "aborting",
      `const c = new AbortController(); const s = AbortSignal.any([c.signal]); let n = 0; s.addEventListener("abort", () => n++); c.abort(); c.abort(); return [n, s.reason.name];`,
    ],
  ])("%s", async (_, code) => {
    expect(await run(code)).toEqual(await new AsyncFunction(code)());
  });
});

test("a bundled Hono application runs", async () => {
  const { outputs } = await Bun.build({
    entrypoints: [join(import.meta.dir, "hono-app.ts")],
    target: "browser",
    minify: true,
  });
  const app = servletOf(await outputs[0].text(), {
    script: "WEB-INF/classes/App.js",
    initParams: { secret: "s3cret" },
  });
  const post = (type, body) => ({ method: "POST", headers: { "content-type": type }, body });

  const hello = await ask(app, "/hello/Zoë?mark=!");
  expect([hello.text, hello.header("access-control-allow-origin")]).toEqual(["Hello, Zoë!", "*"]);
  expect((await ask(app, "/hello/Zoë?mark=!", { headers: { "if-none-match": hello.header("etag") } })).status).toBe(
    304,
  );
  expect(await json(app, "/json", post("application/json", '{"a":1}'))).toEqual({ got: { a: 1 } });
  expect(await json(app, "/form", post("application/x-www-form-urlencoded", "a=1+2"))).toEqual({ a: "1 2" });
  expect((await ask(app, "/page?name=<b>")).text).toBe("<p>&lt;b&gt;</p>");
  expect((await ask(app, "/stream")).text).toBe("one\ntwo");
  expect((await ask(app, "/missing")).status).toBe(404);

  const signIn = await ask(app, "/sign-in", { headers: { authorization: `Basic ${btoa("ada:s3cret")}` } });
  expect((await ask(app, "/sign-in")).status).toBe(401);
  const headers = { cookie: signIn.header("set-cookie").split(";")[0], authorization: `Bearer ${signIn.text}` };
  expect(await json(app, "/me", { headers })).toEqual(["ada", { sub: "ada" }]);
});
