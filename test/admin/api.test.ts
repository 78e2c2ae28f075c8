import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import * as v from "valibot";
import { ENDPOINTS } from "../../src/admin/api/app.ts";
import { assemblyZip, webApps } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { copal, freePort, request, until } from "../support/server.ts";
import { addUsers, PASSWORD, siteZip, startAdmin, twoAccounts } from "./support.ts";

const folder = twoAccounts({
  "resin.conf":
    '<caucho.com><http-server resource-root="resource-root"><limits archive-size="4M"/><host id=""/></http-server></caucho.com>',
});
const uploads = () => readdirSync(join(folder, "state/uploads"));
let server = null;
let tokens = null;

beforeAll(async () => {
  tokens = await addUsers(folder, { root: "ROOT_ADMIN", dev: "DEVELOPER@acme" });
  server = await startAdmin(folder, ["--conf", "resin.conf", "--admin-host", "admin.example.test"]);
});
afterAll(() => server.stop());

describe("the OpenAPI document", () => {
  const operations = async () => {
    const { paths } = (await server.call("", "GET /openapi.json")).json;
    return Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, it]) => ({
        ...it,
        route: `${method.toUpperCase()} ${path.replace("/api/v1", "")}`,
      })),
    );
  };

  test("lists the routes that the manual lists", async () => {
    const manual = await Bun.file(join(import.meta.dir, "../../docs/admin.md")).text();
    const listed = [...manual.matchAll(/^\| `([A-Z]+ \/\S+)`/gm)].map(([, route]) => route);
    expect((await operations()).map(({ route }) => route).sort()).toEqual(listed.sort());
  });

  test("is right about each route's being there, its need of a token, and its parameters", async () => {
    for (const { route, security, parameters } of await operations()) {
      const filled = route.replace(/\{\w+\}/g, "x");
      expect([route, (await server.call("", filled)).status]).toEqual([route, security ? 415 : 401]);
      const given = parameters.filter((it) => it.in === "query").map(({ name }) => `${name}=true`);
      const { json } = await server.call(tokens.root, `${filled}?${[...given, "extra=1"].join("&")}`);
      expect(json.error).toStartWith('Unknown query parameter "extra"');
    }
  });

  test("describes what reading routes reply", async () => {
    const params = { explain: "?url=/shop/" };
    for (const { id, method, path, reply } of ENDPOINTS) {
      if (method !== "GET" || id === "getError") continue;
      const { json } = await server.call(tokens.root, `GET ${path.replace(":name", "root")}${params[id] ?? ""}`);
      expect([id, v.safeParse(reply, json).issues]).toEqual([id, undefined]);
    }
  });
});

test.each(
  [
    [
      "POST /rollback",
      { basename: "shop", account: "acme", dryrun: true },
      400,
      'Unknown field "dryrun". Did you mean "dryRun"?',
    ],
    ["POST /rollback", { account: "acme" }, 400, 'The field "basename" is missing'],
    ["POST /rollback", { basename: "shop", account: "acme", to: "1" }, 400, 'The field "to" is wrong'],
    ["POST /rollback", { basename: "absent", account: "acme" }, 404, "absent is not installed"],
    ["POST /rollback", "{", 400, "not valid JSON"],
    ["POST /rollback", "null", 400, "must be a JSON object"],
    ["POST /rollback", Buffer.from("{}"), 415, "must be JSON"],
    ["GET /rollback", undefined, 405, "Use POST"],
    ["GET /nothing", undefined, 404, "no such route"],
    ["GET /mappings?account=../zenith", undefined, 400, 'The query parameter "account" is wrong'],
    ["GET /mappings?account=acme&account=zenith", undefined, 400, "given twice"],
    ["GET /mappings?assembly=theme-1", undefined, 400, "needs its account"],
    ["GET /explain?url=http://", undefined, 400, "not a URL"],
    ["PUT /mappings?account=acme", { text: webApps(), baseRevision: "stale" }, 409, "has changed since"],
    ["POST /deploy?account=acme", Buffer.alloc(0), 400, "no body"],
    ["POST /deploy?account=acme&label=a.zip", Buffer.from("not a zip"), 422, "a.zip cannot be deployed"],
    ["POST /session", { name: "root", password: 12_345_678 }, 400, /Expected string$/],
    ["POST /session", { name: "root", password: "x".repeat(20_000) }, 413, "over 16384 bytes"],
  ].map(([route, body, status, message]) => [route, status, message, body]),
)("%s is a %d: %s", async (route, status, message, body) => {
  const reply = await server.call(tokens.root, route, body);
  expect(reply.json.error).toMatch(message);
  expect(reply.status).toBe(status);
});

describe("a browser", () => {
  const credentials = { name: "root", password: PASSWORD };

  test("gets no cookie, and signing out ends the token that it got", async () => {
    const { headers, json } = await server.call("", "POST /session", credentials);
    expect(headers["set-cookie"]).toBeUndefined();
    expect((await server.call(json.token, "DELETE /session")).status).toBe(204);
    expect((await server.call(json.token, "GET /session")).status).toBe(401);
  });

  test.each(["http://evil.test", "null", "tenant"])("on a page of the origin %s is refused", async (origin) => {
    const headers = { origin: origin === "tenant" ? `http://localhost:${server.port}` : origin };
    expect((await server.call("", "POST /session", credentials, { headers })).status).toBe(403);
    expect((await server.call(tokens.root, "POST /prune", {}, { headers })).status).toBe(403);
  });

  test.each([
    ["evil.test", 421],
    ["127.0.0.1.evil.test", 421],
    ["[::1]:9090", 200],
    ["Admin.Example.test", 200],
  ])("that asks for the host %s gets %d for the console and for signing in", async (host, status) => {
    expect((await request(server.adminPort, "/", { host })).status).toBe(status);
    expect((await server.call("", "POST /session", credentials, { host })).status).toBe(status);
    expect((await server.call(tokens.root, "GET /session", undefined, { host })).status).toBe(200);
  });

  test("finds neither console nor API on a tenant's port", async () => {
    for (const path of ["/", "/console/main.ts", "/api/v1/openapi.json"])
      expect((await server.get(path)).status).toBe(404);
  });
});

describe("an upload", () => {
  test("over the limit is refused by the limit's name", async () => {
    const headers = { "content-length": String(5 * 2 ** 20) };
    const { status, json } = await server.call(tokens.root, "POST /deploy?account=acme", Buffer.from("PK"), {
      headers,
    });
    expect([status, json.error]).toEqual([413, "The upload is over the archive-size limit of 4194304 bytes"]);
  });

  test("that breaks off leaves nothing behind", async () => {
    const socket = connect(server.adminPort, "127.0.0.1");
    const head = [
      "POST /api/v1/deploy?account=acme HTTP/1.1",
      "Host: localhost",
      `Authorization: Bearer ${tokens.root}`,
    ];
    socket.write(`${head.join("\r\n")}\r\nContent-Length: 9999\r\n\r\nPK`);
    await until(() => Promise.try(() => uploads().length === 1).catch(() => false));
    socket.destroy();
    await until(() => uploads().length === 0);
    expect((await server.get("/shop/")).text).toBe("shop-2");
  });
});

describe("the commands, through --server", () => {
  const files = { "apps/site/resources/static/noise.bin": randomBytes(2 ** 21) };
  const cwd = tempTree({
    "shop-3.zip": siteZip("shop-3", "/shop", { files }),
    "lone-1.zip": assemblyZip("lone-1", {}, { imports: ["absent,1,1"] }),
  });
  const run = (line, token = tokens.dev, url = server.adminUrl) =>
    copal([...line.split(" "), "--server", url], { cwd, env: { COPAL_TOKEN: token } });

  test("deploy and roll back, served by the time that they return, under the token's name", async () => {
    const deployed = await run("deploy shop-3.zip --account acme");
    expect(deployed).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`[${"#".repeat(24)}] 100% of 2.0 MiB`),
    });
    expect((await server.get("/shop/")).text).toBe("shop-3");
    expect((await run("rollback shop --account acme")).status).toBe(0);
    expect((await server.get("/shop/")).text).toBe("shop-2");
    const { history } = JSON.parse((await run("list --json")).stdout);
    expect(history.map(({ actor, action }) => `${actor} ${action}`)).toEqual(["dev rollback", "dev deploy"]);
    expect((await run("audit")).stdout).toContain("runs on build 2");
    expect(uploads()).toEqual([]);
  });

  test("say why they were refused", async () => {
    const outputOf = async (...args) => {
      const { status, stdout, stderr } = await run(...args);
      return `${status} ${stdout}${stderr}`;
    };
    expect(await outputOf("deploy lone-1.zip --account acme")).toMatch(
      /^1 .*lone-1\.zip!\/assembly\.xml:1: error: Cannot resolve absent/s,
    );
    expect(await outputOf("deploy shop-3.zip --account zenith")).toMatch(/^1 .*needs the role DEVELOPER in zenith/s);
    expect(await outputOf("deploy shop-3.zip --account acme", "stale")).toStartWith("1 copal: The token is wrong");
    expect(await outputOf("list", tokens.dev, server.url)).toContain("Give the address of its admin port");
    expect(await outputOf("list", tokens.dev, `http://127.0.0.1:${freePort()}`)).toContain("Nothing listens at");
  });
});
