import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { onePage } from "../application/support.ts";
import { assemblyZip, manifest, webApps } from "../support/assemblies.ts";
import { tempTree, writeTree } from "../support/files.ts";
import { copal, startServer, until } from "../support/server.ts";

const SITE = { "apps/site/resources/static/index.html": "hello" };

test("a zip as the root is served by its own mapping file", async () => {
  const cwd = tempTree({ "a.zip": assemblyZip("shop-1", { ...SITE, "web-apps.xml": webApps(["/", "site"]) }) });
  await using server = await startServer(["--root", "a.zip"], { cwd });
  expect((await server.get("/")).text).toBe("hello");
  expect((await server.get("/assembly.xml")).status).toBe(404);
  expect(server.output()).not.toMatch(/ERROR|WARNING/);
});

test("a folder as the root serves each application under its name, until a mapping file appears", async () => {
  const root = tempTree({ "assembly.xml": manifest("shop-1"), ...SITE });
  await using server = await startServer(["--root", root]);
  expect((await server.get("/site/")).text).toBe("hello");
  writeTree(root, { "web-apps.xml": webApps(["/moved", "site"]) });
  await until(async () => (await server.get("/moved/")).text === "hello");
});

test("run from inside an assembly, the state stays out of its files", async () => {
  const application = Object.entries(onePage({ body: "hi" })).map(([name, text]) => [`apps/a/${name}`, text]);
  const cwd = tempTree({ "assembly.xml": manifest("shop-1"), ...Object.fromEntries(application) });
  await using server = await startServer(["--root", "."], { cwd });
  const cookie = (await server.get("/a/")).headers["set-cookie"][0].split(";")[0];
  await server.get("/a/", { headers: { cookie } });
  await until(() => existsSync(join(cwd, ".state")));
  expect(existsSync(join(cwd, "state"))).toBe(false);
});

test("check names what is wrong with a lone assembly", async () => {
  const cwd = tempTree({ "a.zip": assemblyZip("shop-1", SITE, { imports: ["theme,2"] }), "notes.txt": "no zip" });
  expect(await copal(["check", "--root", "a.zip"], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/a\.zip!\/assembly\.xml:1: .*theme/),
  });
  expect(await copal(["check", "--root", "notes.txt"], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/notes\.txt: error: Cannot read the archive/),
  });
});
