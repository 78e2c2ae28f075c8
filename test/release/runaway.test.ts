import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { applicationXml, pageXml } from "../application/support.ts";
import { assemblyZip } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { copal } from "../support/server.ts";

const RUNAWAY = ["javascript", "Array.prototype.indexOf.call({ length: 2 ** 50 }, 1);"];

const cwd = tempTree({
  "root/homes/acme/web-apps.xml": `<web-apps>${["loop", "sound"]
    .map((name) => `<app><URI>/${name}</URI><APPNAME>${name}</APPNAME><ASSEMBLY>shop-1</ASSEMBLY></app>`)
    .join("")}</web-apps>`,
  "root/homes/acme/assemblies/shop-1.zip": assemblyZip("shop-1", {
    "apps/loop/application.xml": applicationXml({ pages: ["main", "stuck"] }),
    "apps/loop/main.xml": pageXml(),
    "apps/loop/stuck.xml": pageXml({ events: { onLoad: RUNAWAY } }),
    "apps/sound/application.xml": applicationXml(),
    "apps/sound/main.xml": pageXml({
      body: '$session.logInfo("hello") #foreach $row in $session.getDatabase().query("select 7 n") {[$row.n]}',
    }),
  }),
});

test("copal test ends a runaway built-in, names its page, and goes on with the next application", async () => {
  const { status, stdout } = await copal(["test", "--root", "root", "--json"], { cwd });
  const { problems, suites } = JSON.parse(stdout);
  expect(status).toBe(1);
  expect(problems).toMatchObject([
    { file: expect.stringMatching(/loop\/stuck\.xml$/), message: expect.stringContaining("script-time") },
  ]);
  expect(suites.at(-1).cases.map(({ name }) => name)).toContain("page main");
}, 60_000);

test("copal publish ends a runaway built-in and names its URL", async () => {
  const { status, stderr } = await copal(["publish", "--root", "root", "--out", "stuck", "/loop"], { cwd });
  expect(status).toBe(1);
  expect(stderr).toMatch(/\/loop\?next=stuck.*script-time/);
}, 60_000);

test("a published application has its database and its log", async () => {
  const { status, stderr } = await copal(["publish", "--root", "root", "--out", "out", "/sound"], { cwd });
  expect([status, readFileSync(join(cwd, "out/main.html"), "utf8")]).toEqual([0, expect.stringContaining("[7]")]);
  expect(stderr).toContain("INFO hello");
});
