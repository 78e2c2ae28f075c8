import { expect, test } from "bun:test";
import { join } from "node:path";
import { tempTree } from "../support/files.ts";
import { servletRunning, startEngines } from "./support.ts";

const OPEN = 'const db = env.getDatabase(); db.execute("create table if not exists notes (text)");';
const ALL = `${OPEN} return db.query("select text from notes").map((row) => row.text);`;

test("parameters stay values, of every kind", async () => {
  await using copal = startEngines();
  const code = `${OPEN}
    const changes = db.execute("insert into notes values (?), (?)", "'); drop table notes; --", undefined);
    const row = await db.queryRow("select ? as big, ? as bytes, ? as day", [2n ** 60n, new Uint8Array([0, 255]), new Date(0)]);
    return [db.dialect, changes, db.queryValue("select count(*) from notes"), String(row.big), [...row.bytes], row.day];`;
  expect(await copal.run(code)).toEqual(["sqlite", 2, 2, String(2n ** 60n), [0, 255], "1970-01-01T00:00:00.000Z"]);
  expect(await copal.run(ALL)).toEqual(["'); drop table notes; --", null]);
  expect(await copal.json(servletRunning(ALL, { account: "globex" }))).toEqual([]);
  await expect(copal.run(`${OPEN}\ndb.query("select ?", {});`)).rejects.toThrow(
    "Hello.ts:2: TypeError: A parameter must",
  );
  await expect(copal.run(`${OPEN}\ndb.query("select * from nowhere");`)).rejects.toThrow(/Hello\.ts:2: .*nowhere/);
});

test("a transaction commits when its function returns, and rolls back when it throws or its request is cut off", async () => {
  await using copal = startEngines({ limits: { scriptTime: 500 } });
  const inserting = (text, then) =>
    copal.run(
      `${OPEN} return await db.transaction(async () => { await db.execute("insert into notes values (?)", "${text}"); ${then} });`,
    );
  await expect(inserting("thrown", "throw new Error('no');")).rejects.toThrow("no");
  await expect(inserting("stopped", "for (;;);")).rejects.toThrow("script-time");
  expect(await inserting("kept", "return 7;")).toBe(7);
  expect(await copal.run(ALL)).toEqual(["kept"]);
});

test("a named database is there for the account or web-app that it was granted to", async () => {
  const grant = (name, accounts) => ({
    name,
    url: `jdbc:sqlite:${join(tempTree(), "a.db")}`,
    accounts,
    at: { file: "resin.xml" },
  });
  await using copal = startEngines({ databases: [grant("jdbc/orders", ["acme"])] });
  const using = (name, options = {}) =>
    copal.json(servletRunning(`return env.getDatabase("${name}").query("select 1 as one");`, options));
  expect(await using("orders")).toEqual([{ one: 1 }]);
  expect(await using("own", { databases: [grant("jdbc/own", [])] })).toEqual([{ one: 1 }]);
  await expect(using("own")).rejects.toThrow('no database "own"');
  await expect(using("orders", { account: "globex" })).rejects.toThrow('no database "orders"');
});

test("a database cannot be kept for a later request", async () => {
  await using copal = startEngines();
  const servlet = servletRunning('return (globalThis.db ??= env.getDatabase()).query("select 1");');
  await copal.json(servlet);
  await expect(copal.json(servlet)).rejects.toThrow("a request that has ended");
});

test("a slow query is not script time, and does not get the engine killed", async () => {
  await using copal = startEngines({ limits: { scriptTime: 500, queryTime: 2000 } });
  const endless = "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n";
  expect(
    await copal.run(`try { env.getDatabase().query("${endless}"); } catch (error) { return error.message; }`),
  ).toContain("query-time");
  expect(copal.engines.stats().killed).toBe(0);
});
