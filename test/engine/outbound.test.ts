import { afterAll, expect, test } from "bun:test";
import { isAllowed } from "../../src/engine/scripts/outbound.ts";
import { freePort } from "../support/server.ts";
import { servletRunning, startEngines } from "./support.ts";

function startHost() {
  const seen = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    async fetch(request) {
      const { pathname, searchParams } = new URL(request.url);
      seen.push(pathname);
      if (pathname === "/go")
        return Response.redirect(searchParams.get("to"), Number(searchParams.get("status") ?? 302));
      if (pathname === "/loop") return Response.redirect("/loop");
      if (pathname === "/hang") return await new Promise(() => {});
      if (pathname === "/zeros") {
        return new Response(Bun.gzipSync(new Uint8Array(Number(searchParams.get("size")))), {
          headers: { "content-encoding": "gzip" },
        });
      }
      const { method, headers } = request;
      return Response.json([method, await request.text(), headers.get("authorization"), headers.get("host")]);
    },
  });
  return { server, seen, host: `127.0.0.1:${server.port}`, url: server.url.origin };
}

const [allowed, partner, other] = [startHost(), startHost(), startHost()];
const closed = `127.0.0.1:${freePort()}`;
const { engines, ask, run } = startEngines({
  limits: { requestBody: 100_000 },
  outbound: [{ accounts: ["acme"], hosts: [allowed.host, partner.host, closed] }],
});
afterAll(async () => {
  await engines.close();
  for (const { server } of [allowed, partner, other]) void server.stop(true);
});

const POST = '{ method: "POST", body: "é", headers: { authorization: "secret", host: "elsewhere.test" } }';

test("a servlet fetches from a host that its account is allowed", async () => {
  expect(await run(`return await fetch("${allowed.url}/", ${POST});`)).toEqual(["POST", "é", "secret", allowed.host]);
});

test("another host, another account and another scheme are refused before anything is sent", async () => {
  const fetching = (url, options = {}) => ask(servletRunning(`\nawait fetch("${url}");`, options));
  expect((await fetching(other.url)).detail).toContain(
    `Hello.ts:2: TypeError: Account "acme" may not fetch from ${other.url}`,
  );
  expect((await fetching(`http://${allowed.host}@${other.host}/`)).detail).toContain("may not fetch");
  expect((await fetching(`${allowed.url}/stranger`, { account: "globex" })).detail).toContain('"globex" may not fetch');
  expect((await fetching(`file://${import.meta.path}`)).detail).toContain("may not fetch from file:");
  expect(other.seen).toEqual([]);
  expect(allowed.seen).not.toContain("/stranger");
});

test("each step of a redirect has to be allowed", async () => {
  const through = `${allowed.url}/go?to=${encodeURIComponent(`${partner.url}/go?to=${other.url}/`)}`;
  await expect(run(`await fetch("${through}");`)).rejects.toThrow(`may not fetch from ${other.url}`);
  expect(other.seen).toEqual([]);
});

test("a redirect keeps or drops the method and credentials as browsers do", async () => {
  const via = (query) => run(`return await fetch("${allowed.url}/go?${query}", ${POST});`);
  expect(await via("to=/")).toEqual(["GET", "", "secret", allowed.host]);
  expect(await via(`to=${partner.url}/&status=307`)).toEqual(["POST", "é", null, partner.host]);
  expect(await run(`return (await fetch("${allowed.url}/go?to=/", { redirect: "manual" })).status;`)).toBe(302);
  await expect(run(`await fetch("${allowed.url}/go?to=/", { redirect: "error" });`)).rejects.toThrow("it redirects");
  await expect(run(`await fetch("${allowed.url}/loop");`)).rejects.toThrow("more than 20 redirects");
});

test("an answer may be as large as a request's body once inflated, and no larger", async () => {
  const sizeOf = (size) => run(`return (await (await fetch("${allowed.url}/zeros?size=${size}")).bytes()).length;`);
  expect(await sizeOf(100_000)).toBe(100_000);
  await expect(sizeOf(100_001)).rejects.toThrow("request-body limit");
});

test("a script can catch a host that is down, and give up on one that is slow", async () => {
  expect(await run(`return await fetch("http://${closed}/").catch(String);`)).toStartWith(
    `TypeError: Cannot fetch from ${closed}`,
  );
  const impatient = `fetch("${allowed.url}/hang", { signal: AbortSignal.timeout(20) })`;
  expect(await run(`return await ${impatient}.catch((error) => error.name);`)).toBe("TimeoutError");
});

test.each([
  ["api.test", "https://API.test./", true],
  ["api.test", "http://api.test:80/", true],
  ["api.test", "http://api.test:8080/", false],
  ["api.test:443", "https://api.test/", true],
  ["api.test:443", "http://api.test/", false],
  ["api.test", "https://myapi.test/", false],
  ["api.test", "ftp://api.test/", false],
  ["*.api.test", "https://a.b.api.test/", true],
  ["*.api.test", "https://api.test/", false],
  ["*.api.test", "https://a.api.test.other.test/", false],
  ["[::1]:81", "http://[0::1]:81/", true],
])("whether %s covers %s is %p", (host, url, expected) => {
  expect(isAllowed(new URL(url), [host])).toBe(expected);
});
