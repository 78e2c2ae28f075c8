import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tempTree, writeTree } from "./support/files.ts";
import { copal, startServer, until } from "./support/server.ts";
import { typeCheck } from "./support/type-check.ts";

const TUTORIAL = readFileSync(join(import.meta.dir, "../docs/tutorial.md"), "utf8");
const FILES = [...TUTORIAL.matchAll(/^(?:Create|Replace) `(\S+)`:\n\n```\w+\n(.*?)^```/gms)];
const COMMANDS = [...TUTORIAL.matchAll(/^copal (.*)$/gm)].map(([, line]) => line.split(" "));
const PATH = /<http:\/\/localhost:8080(\S+)>/.exec(TUTORIAL)[1];

async function expectWorkingForm(server) {
  const first = await server.get(PATH, { headers: { "accept-language": "es" } });
  expect(first.text).toContain('value="Unirme"');
  const cookie = first.headers["set-cookie"][0].split(";")[0];
  const headers = { cookie, "content-type": "application/x-www-form-urlencoded" };
  const send = (values) =>
    server.get(PATH, {
      method: "POST",
      headers,
      body: `page=home&home_join=1&checkbox_agrees=checkbox:verify&${values}`,
    });
  expect((await send("name=&email=")).text.match(/role="alert"/g)).toHaveLength(3);
  const { location } = (await send("name=<Ada>&email=ada@example.com&agrees=on")).headers;
  expect((await server.get(location, { headers: { cookie } })).text).toContain("Welcome, &lt;Ada&gt;");
}

test("following the tutorial gives a validated form, from the folder and from the deployed zip", async () => {
  const cwd = tempTree();
  const [init, [, ...develop], ...release] = COMMANDS;
  const [, ...serve] = release.pop();
  const run = async (command) => expect(await copal(command, { cwd })).toMatchObject({ status: 0 });

  await run(init);
  {
    await using server = await startServer(develop, { cwd });
    expect((await server.get(PATH)).text).toContain("Say hello");
    writeTree(cwd, Object.fromEntries(FILES.map(([, name, text]) => [name, text])));
    await until(async () => (await server.get(PATH)).text.includes("Join the club"));
    await expectWorkingForm(server);
  }
  using database = new Database(join(cwd, /`(state\/\S+)`/.exec(TUTORIAL)[1]));
  expect(database.query("select * from members").all()).toEqual([{ name: "<Ada>", email: "ada@example.com" }]);
  expect(await typeCheck(join(cwd, init[1]))).toBe("");

  for (const command of release) await run(command);
  await using server = await startServer(serve, { cwd });
  await expectWorkingForm(server);
});
