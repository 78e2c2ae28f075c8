import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tempTree, writeTree } from "../support/files.ts";
import { copal, startServer } from "../support/server.ts";
import { typeCheck } from "../support/type-check.ts";

async function initialised(folder = "hello", files = {}) {
  const cwd = tempTree(files);
  const result = await copal(["init", folder], { cwd });
  return { ...result, cwd, path: join(cwd, folder) };
}

test("the command that init prints serves a form that answers", async () => {
  const { cwd, stdout } = await initialised();
  const [, args, path] = /copal serve (.*?) +# then open http:\/\/localhost:8080(\S+)/.exec(stdout);
  await using server = await startServer(args.split(" "), { cwd });
  const first = await server.get(path);
  const headers = {
    cookie: first.headers["set-cookie"][0].split(";")[0],
    "content-type": "application/x-www-form-urlencoded",
  };
  const send = (name) => server.get(path, { method: "POST", headers, body: `page=home&home_greet=1&name=${name}` });
  expect((await send("")).text).toContain("Enter your name");
  expect((await send("<Ada>")).text).toContain("Hello, &lt;Ada&gt;!");
  expect((await server.get(`${path}copal.d.ts`)).status).toBe(404);
});

test("check and test find nothing wrong with a new assembly", async () => {
  const { cwd } = await initialised();
  for (const args of [
    ["check", "--root", "hello"],
    ["test", "--root", "hello"],
    ["test", "hello"],
  ]) {
    expect(await copal(args, { cwd })).toMatchObject({ status: 0, stdout: expect.stringMatching(/0 errors, 0 warn/) });
  }
});

test("the scaffold type-checks against its declarations, and a misuse of the API does not", async () => {
  const { path } = await initialised();
  expect(await typeCheck(path)).toBe("");
  writeTree(path, {
    "resources/scripts/wrong.ts":
      'import { greet } from "greeting";\nevent.returnSource(html`<p>${greet()}</p>`);\nevent.jumpToPage(3);',
  });
  expect(await typeCheck(path)).toMatch(/^resources\/scripts\/wrong\.ts\(3,\d+\): error TS2345[^\n]*$/);
});

test("the folder's name is made a basename, and the printed commands quote it", async () => {
  const { path, stdout } = await initialised("Ana's café");
  expect(readFileSync(join(path, "assembly.xml"), "utf8")).toContain("<basename>Ana-s-café</basename>");
  expect(stdout).toContain(`--root 'Ana'\\''s café' --dev`);
});

test("a folder that holds work is left alone, and a new repository is not in the way", async () => {
  const refused = await initialised("hello", { "hello/notes.txt": "mine" });
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining("it holds notes.txt") });
  expect(readdirSync(refused.path)).toEqual(["notes.txt"]);

  const { status, path } = await initialised("hello", { "hello/.git/": "", "hello/.gitignore": "mine" });
  expect([status, readFileSync(join(path, ".gitignore"), "utf8")]).toEqual([0, "mine"]);
});

test("--types writes the declarations again and nothing else", async () => {
  const cwd = tempTree({ "assembly.xml": "mine", "copal.d.ts": "old" });
  expect((await copal(["init", ".", "--types"], { cwd })).status).toBe(0);
  expect(readdirSync(cwd).sort()).toEqual(["assembly.xml", "copal.d.ts"]);
  expect(readFileSync(join(cwd, "copal.d.ts"), "utf8")).toContain("interface Session {");
});

test("the state of a server that ran inside an assembly is not packed", async () => {
  const { path } = await initialised();
  writeTree(path, { ".state/sessions.sqlite": "private" });
  expect((await copal(["pack", ".", "--out", "hello.zip"], { cwd: path })).status).toBe(0);
  const archive = readFileSync(join(path, "hello.zip"), "latin1");
  expect([archive.includes("web-apps.xml"), archive.includes(".state/")]).toEqual([true, false]);
});
