import { afterAll, beforeAll, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { assemblyZip, webApps } from "../support/assemblies.ts";
import { tempTree, zipOf } from "../support/files.ts";
import { copal, startServer } from "../support/server.ts";

const manual = readFileSync(join(import.meta.dir, "../../docs/rewrite.md"), "utf8");
const [, recipe] = /## A single-page application.*?```xml(.*?)```/s.exec(manual);

let backend = null;
let server = null;
let cwd = "";

beforeAll(async () => {
  backend = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: ({ url }) => new Response(url.replace(/^http:\/\/[^/]*/, "")),
  });
  const documents = {
    "index.html": "home",
    "private/plan.txt": "plan",
    "secret.html": "secret",
    "café/menu.txt": "menu",
  };
  const refusals = '<resin:Forbidden regexp="^(/site)?/(private/.*|secret\\.html|café/.*)$"/>';
  cwd = tempTree({
    "resin.xml": `<resin><cluster>
      <resin:MovedPermanently regexp="^http://old\\.test" target="https://new.test"/>
      <host id="spa.test">${recipe}</host>
      <host id="docs.test">
        <resin:SetHeader name="X-Level" value="host"/>
        <resin:HttpProxy regexp="^/api" target="/v2" address="127.0.0.1:${backend.port}"/>
        <web-app id="/" archive-path="docs.zip">${refusals}</web-app>
        <web-app id="/tenant" archive-path="tenant.war"><resin:Forbidden regexp="^/private"/></web-app>
        <web-app id="/closed" archive-path="docs.zip"><resin:Forbidden><resin:IfCron/></resin:Forbidden></web-app>
      </host>
      <host id="root.test" resource-root="root">${refusals}</host>
      <host id="denied.test" resource-root="root"><resin:Deny url-pattern="/site/private/*"/></host>
    </cluster></resin>`,
    "app.zip": zipOf({ "index.html": "shell", "assets/app.js": "code", LICENSE: "terms" }),
    "docs.zip": zipOf(documents),
    "tenant.war": zipOf({
      ...documents,
      "WEB-INF/resin-web.xml": `<web-app>
        <resin:Redirect regexp="^/old" target="/new"/><resin:Gone regexp="(.*x){200}$"/><resin:Dispatch/>
      </web-app>`,
    }),
    "root/homes/acme/site-1.zip": assemblyZip(
      "site-1",
      Object.fromEntries(Object.entries(documents).map(([name, text]) => [`apps/site/resources/static/${name}`, text])),
    ),
    "root/homes/acme/web-apps.xml": webApps(["/site", "site", "site-1"]),
  });
  server = await startServer(["--conf", "resin.xml"], { cwd });
});

afterAll(async () => {
  await server?.stop();
  await backend.stop(true);
});

test.each([
  ["/", "shell"],
  ["/orders/7?tab=items", "shell"],
  ["/v1.2/orders/", "shell"],
  ["/assets/app.js", "code"],
  ["/LICENSE", "terms"],
  ["/assets/gone.js", 404],
  ["/assets/gone", 404],
  ["/favicon.ico", 404],
])("the manual's single-page application answers %s with %p", async (path, answer) => {
  const { status, text } = await server.get(path, { host: "spa.test" });
  expect(status === 200 ? text : status).toBe(answer);
});

test("the recipe lets assets be cached for a year, and neither the page nor a miss", async () => {
  const cachingOf = async (path) => (await server.get(path, { host: "spa.test" })).headers["cache-control"] ?? "";
  expect(await cachingOf("/assets/app.js")).toBe("max-age=31536000");
  expect(await cachingOf("/orders")).not.toContain("31536000");
  expect(await cachingOf("/assets/gone.js")).not.toContain("31536000");
});

const SPELLINGS = [
  ...[
    "/%70rivate/plan.txt",
    "//private/plan.txt",
    "/./private/plan.txt",
    "/x/../private/plan.txt",
    "/PRIVATE/plan.txt",
  ],
  ...[
    "/x/%2e%2e/private/plan.txt",
    "/private%2fplan.txt",
    "/private\\plan.txt",
    "/private;x/plan.txt",
    "/private./plan.txt",
  ],
  ...[
    "/%2570rivate/plan.txt",
    "/secret",
    "/secret.html/",
    "/secret.html;x",
    "/secret.html%00",
    "/secret.html%0a",
    "/secret.html?a",
  ],
  ...["/caf%C3%A9/menu.txt", "/cafe%CC%81/menu.txt"],
];

test.each([
  ["docs.test", ""],
  ["root.test", "/site"],
  ["root.test", "/SITE"],
  ["root.test", "/~acme/site"],
])("no spelling of a forbidden path is served by %s%s", async (host, prefix) => {
  expect((await server.get(`${prefix}/`, { host })).text).toBe("home");
  expect((await server.get(`${prefix}/private/plan.txt`, { host })).status).toBe(403);
  const served = [];
  for (const path of SPELLINGS) {
    if (![400, 403, 404].includes((await server.get(prefix + path, { host })).status)) served.push(path);
  }
  expect(served).toEqual([]);
});

test("a host's constraint guards its resource root", async () => {
  const statusOf = async (path) => (await server.get(path, { host: "denied.test" })).status;
  const paths = ["/site/", "/site/private/plan.txt", "/Site/private/plan.txt", "/~acme/site/private/plan.txt"];
  expect(await Promise.all(paths.map(statusOf))).toEqual([200, 403, 403, 403]);
});

test("the cluster redirects, the host proxies and sets headers, and a faulty guard closes its web-app", async () => {
  const host = "docs.test";
  expect((await server.get("/a%20b?q=1", { host: "old.test:81" })).headers.location).toBe("https://new.test/a%20b?q=1");
  expect(await server.get("/api/a%3Fb?q=1", { host })).toMatchObject({
    text: "/v2/a%3Fb?q=1",
    headers: { "x-level": "host" },
  });
  expect((await server.get("/closed/", { host })).status).toBe(403);
});

test("an archive's rules stay below its web-app, yield to the operator's, and cannot stall the server", async () => {
  const get = (path) => server.get(`/tenant${path}`, { host: "docs.test" });
  expect((await get("/old/x")).headers.location).toBe("/tenant/new/x");
  expect((await get("/private/plan.txt")).status).toBe(403);
  expect((await get(`/${"x/".repeat(1000)}`)).status).toBe(414);
  expect((await get("/")).text).toBe("home");
});

test("explain names the rule that fired, with its line", async () => {
  const { stdout } = await copal(["explain", "--conf", "resin.xml", "http://old.test/"], { cwd });
  expect(stdout).toMatch(/redirect.*old.*resin\.xml:2/);
});
