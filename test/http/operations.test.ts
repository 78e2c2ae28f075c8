import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync, renameSync } from "node:fs";
import { tempTree } from "../support/files.ts";
import { freePort, request, startServer, until } from "../support/server.ts";

async function serve({ cluster = "", host = "" }, args = []) {
  const cwd = tempTree({
    "site/index.html": "front",
    "resin.conf": `<resin xmlns:resin="urn:java:com.caucho.resin"><cluster>${cluster}<host id="">${host}<web-app id="/" root-directory="site"/></host></cluster></resin>`,
  });
  const server = await startServer(["--conf", "resin.conf", ...args], { cwd });
  const logged = async (count, name = "access.log") => {
    const lines = () =>
      existsSync(`${cwd}/${name}`) ? readFileSync(`${cwd}/${name}`, "utf8").split("\n").slice(0, -1) : [];
    await until(() => lines().length >= count);
    return lines();
  };
  return { ...server, cwd, logged };
}

function backend(fetch) {
  return Bun.serve({ hostname: "127.0.0.1", port: 0, fetch });
}

const proxyTo = (...ports) =>
  `<resin:HttpProxy regexp="^/api">${ports.map((port) => `<address>127.0.0.1:${port}</address>`).join("")}</resin:HttpProxy>`;

describe("the access log", () => {
  test("has the combined format, and a line for each request whatever the client sent", async () => {
    await using server = await serve({ host: '<access-log path="access.log"/>' });
    await server.get("/");
    await server.get("/");
    await server.get("/missing?a=%0A", { headers: { "user-agent": 'a"b\u0085\tc' } });
    const lines = await server.logged(3);
    expect(lines[1]).toMatch(
      /^127\.0\.0\.1 - - \[\d\d\/\w{3}\/\d{4}(:\d\d){3} \+0000\] "GET \/ HTTP\/1\.1" 200 5 "-" "-"$/,
    );
    expect(lines[2]).toMatch(/"GET \/missing\?a=%0A HTTP\/1\.1" 404 \d+ "-" "a\\"b[^\p{Cc}]+\\tc"$/u);
  });

  test("has the requests that were refused for their path", async () => {
    await using server = await serve({ host: '<access-log path="access.log"/>' });
    await server.get("/..%2fsecret");
    expect(await server.logged(1)).toEqual([expect.stringContaining('"GET /..%2fsecret HTTP/1.1" 400 ')]);
  });

  test("can be JSON, and goes on in a new file after a rotation", async () => {
    await using server = await serve({ host: '<access-log path="access.log" format="json"/>' });
    await server.get("/");
    await server.logged(1);
    renameSync(`${server.cwd}/access.log`, `${server.cwd}/old.log`);
    server.process.kill("SIGUSR1");
    await server.get("/?second");
    expect((await server.logged(1)).map(JSON.parse)).toMatchObject([{ url: "/?second", status: 200, bytes: 5 }]);
  });

  test("that cannot be written is reported once, and serving goes on", async () => {
    await using server = await serve({ host: '<access-log path="site/index.html/access.log"/>' });
    await server.get("/");
    await until(() => server.output().includes("are lost"));
    expect((await server.get("/")).text).toBe("front");
    await server.stop();
    expect(server.output().match(/are lost/g)).toHaveLength(1);
  });
});

describe("forwarded headers", () => {
  const host = '<access-log path="access.log" format="%h %v"/>';
  const legacy = { "x-forwarded-for": "192.0.2.66, 192.0.2.1, 10.0.0.2", "x-forwarded-host": "a.test" };

  test.each([
    ["", legacy, "127.0.0.1 localhost"],
    ["10.0.0.0/8", legacy, "127.0.0.1 localhost"],
    ["127.0.0.1", legacy, "10.0.0.2 a.test"],
    ["127.0.0.1 10.0.0.0/8", legacy, "192.0.2.1 a.test"],
    ["127.0.0.1", { forwarded: 'for="[2001:db8::1]:80";host=b.test' }, "2001:db8::1 b.test"],
  ])("with the proxies %j, case %#, are believed only as far as those", async (proxies, headers, expected) => {
    await using server = await serve({ host, cluster: proxies && `<trusted-proxy>${proxies}</trusted-proxy>` });
    await server.get("/", { headers });
    expect(await server.logged(1)).toEqual([expected]);
  });
});

describe("the admin port", () => {
  test("has probes and metrics whose labels no client chooses, and the public port has none", async () => {
    await using server = await serve({}, ["--admin-port", "0"]);
    for (const path of ["/", "/", "/chosen", "/metrics", "/healthz"]) await server.get(path);
    for (const path of ["/healthz", "/readyz"]) expect((await request(server.adminPort, path)).status).toBe(200);
    const { text } = await request(server.adminPort, "/metrics");
    expect(text).toContain('copal_requests_total{kind="file",code="2xx"} 2\n');
    expect(text).toContain('copal_requests_total{kind="error",code="4xx"} 3\n');
    expect(text).toContain('copal_request_duration_seconds_bucket{kind="file",le="+Inf"} 2\n');
    expect(text).not.toContain("chosen");
    expect(server.output()).toContain("Admin on http://127.0.0.1:");
  });
});

describe("HttpProxy", () => {
  test("passes the request on with the true client, and skips a backend that is down", async () => {
    await using echo = backend(async (asked) =>
      Response.json({ url: asked.url, body: await asked.text(), ...asked.headers.toJSON() }, { status: 201 }),
    );
    await using server = await serve({ host: proxyTo(freePort(), echo.port) });
    const headers = { "x-forwarded-for": "192.0.2.1", connection: "x-hop", "x-hop": "1" };
    const reply = await server.get("/api/a%20b?c=d", { method: "POST", host: "a.test", headers, body: "sent" });
    const seen = JSON.parse(reply.text);
    expect([reply.status, seen["x-hop"]]).toEqual([201, undefined]);
    expect(seen).toMatchObject({ url: "http://a.test/api/a%20b?c=d", body: "sent", "x-forwarded-for": "127.0.0.1" });
  });

  test("answers 502 when no backend does, and 413 just past request-body", async () => {
    await using server = await serve({ host: proxyTo(freePort()), cluster: '<limits request-body="1k"/>' });
    expect((await server.get("/api", { method: "POST", body: "x".repeat(1024) })).status).toBe(502);
    for (const headers of [{}, { "transfer-encoding": "chunked" }]) {
      const reply = await server.get("/api", { method: "POST", headers, body: "x".repeat(1025) });
      expect(reply).toMatchObject({ status: 413, text: expect.stringContaining("request-body") });
    }
  });
});

describe("SIGTERM", () => {
  async function withSlowRequest(cluster) {
    const [arrived, released] = [Promise.withResolvers(), Promise.withResolvers()];
    const slow = backend(async () => {
      arrived.resolve();
      return new Response(await released.promise);
    });
    const server = await serve({ host: proxyTo(slow.port), cluster }, ["--admin-port", "0"]);
    const reply = server.get("/api").catch(() => ({ text: "cut" }));
    await arrived.promise;
    return { server, reply, release: released.resolve, [Symbol.dispose]: () => slow.stop(true) };
  }

  test("fails readiness, serves through the delay, and lets requests end", async () => {
    using slow = await withSlowRequest("<shutdown-delay>2s</shutdown-delay>");
    const { server } = slow;
    const stopped = server.stop();
    await until(async () => (await request(server.adminPort, "/readyz")).status === 503);
    expect((await server.get("/")).text).toBe("front");
    await until(() => server.get("/").then(() => false, Boolean), "the port to close");
    slow.release("done");
    expect([(await slow.reply).text, await stopped]).toEqual(["done", 0]);
  });

  test("cuts a request that outlasts the deadline", async () => {
    using slow = await withSlowRequest("<shutdown-wait-max>200ms</shutdown-wait-max>");
    expect([await slow.server.stop(), (await slow.reply).text]).toEqual([0, "cut"]);
  });
});
