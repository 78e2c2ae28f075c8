import { afterAll, describe, expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Budget } from "../../src/languages/model/budget.ts";
import { tempTree } from "../support/files.ts";
import { grantOf, poolOf } from "./support.ts";

test("the embedded database is made on first use, lasts, and is the account's alone", () => {
  const stateDirectory = tempTree();
  {
    using pool = poolOf({ stateDirectory });
    const db = pool.request().get();
    expect(readdirSync(stateDirectory)).toEqual([]);
    db.execute("CREATE TABLE notes AS SELECT 'hello' AS text");
  }
  using again = poolOf({ stateDirectory });
  expect(again.request().get().execute("SELECT text FROM notes").rows).toEqual([["hello"]]);
  using other = poolOf({ stateDirectory, account: "../acme" });
  expect(() => other.request().get().execute("SELECT text FROM notes")).toThrow("no such table");
  expect(readdirSync(stateDirectory)).toEqual(["databases"]);
});

describe("the embedded database reaches no other file", () => {
  const elsewhere = tempTree();
  const file = join(elsewhere, "other.sqlite");
  const pool = poolOf();
  afterAll(() => pool[Symbol.dispose]());

  test.each([
    ["ATTACH DATABASE 'FILE' AS other", "another file"],
    ["/* */ aTtAcH'FILE'/**/AS other", "another file"],
    ["ATTACH 'FILE' || '' AS other", "another file"],
    ["ATTACH '' AS other", "another file"],
    ["VACUUM INTO 'FILE'", "another file"],
    ["VACUUM main INTO (SELECT 'FILE')", "another file"],
    ["SELECT \"LOAD_extension\"('FILE')", "not allowed"],
    ["PRAGMA temp_store_directory = 'FILE'", "not allowed"],
    ["PRAGMA main.[WRITABLE_SCHEMA](1)", "not allowed"],
    ["PRAGMA journal_mode = OFF", "not allowed"],
    ["PRAGMA max_page_count = 999999999", "not allowed"],
    ["SELECT * FROM pragma_database_list", "not allowed"],
    ["CREATE TRIGGER t AFTER INSERT ON notes BEGIN SELECT 1; END; ATTACH 'FILE' AS other", "more than one"],
  ])("%s", (sql, refusal) => {
    const databases = pool.request();
    databases.get().execute("CREATE TABLE IF NOT EXISTS notes (text)");
    expect(() => databases.get().execute(sql.replace("FILE", file))).toThrow(refusal);
    databases.end();
    expect(readdirSync(elsewhere)).toEqual([]);
  });
});

test("ordinary SQLite features work", () => {
  using pool = poolOf();
  const db = pool.request().get();
  db.execute("CREATE TABLE notes (id INTEGER PRIMARY KEY, text)");
  db.execute("CREATE VIRTUAL TABLE words USING fts5(text)");
  db.execute("CREATE TRIGGER copy AFTER INSERT ON notes BEGIN INSERT INTO words VALUES (new.text); END;");
  expect(db.execute("INSERT INTO notes (text) VALUES (?) RETURNING id", ["red fox"]).rows).toEqual([[1]]);
  db.execute("VACUUM");
  expect(db.execute("SELECT text FROM words('fox')").rows).toEqual([["red fox"]]);
  expect(db.execute("SELECT name FROM pragma_table_info('notes')").rows).toEqual([["id"], ["text"]]);
});

test("the file and its memory are bounded", () => {
  using pool = poolOf({ limits: { databaseSize: 1_000_000, scriptMemory: 16_000_000 } });
  const db = pool.request().get();
  expect(() => db.execute("CREATE TABLE big AS SELECT randomblob(2000000)")).toThrow("database-size");
  expect(() => db.execute("SELECT length(randomblob(900000000))")).toThrow("script-memory");
  expect(db.execute("SELECT 1").rows).toEqual([[1]]);
});

test("a script's clock stops while it waits for a statement", () => {
  using pool = poolOf({ limits: { queryTime: 1500 } });
  const budget = new Budget({ scriptTime: 1000, scriptMemory: 1 });
  budget.start();
  const endless = "WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x FROM c) SELECT count(*) FROM c";
  expect(() => pool.request({ budget }).get().execute(endless)).toThrow("query-time");
  expect(budget.isSpent).toBe(false);
});

test("a state directory that cannot be written is a clear error", () => {
  using pool = poolOf({ stateDirectory: join(tempTree({ file: "" }), "file") });
  expect(() => pool.request().get().execute("SELECT 1")).toThrow(/ENOTDIR.*must be writable.*--state/);
});

test("an account has only the databases granted to it, by any spelling of the name", () => {
  const grants = [grantOf("sqlite:"), grantOf("sqlite:", { name: "jdbc/payroll", accounts: ["globex"] })];
  using pool = poolOf({ grants });
  for (const name of ["shop", "jdbc/Shop", "java:comp/env/jdbc/shop"]) {
    expect(pool.request().get(name).dialect).toBe("sqlite");
  }
  expect(() => pool.request().get("payrol")).toThrow('has no database "payrol". The operator grants one');
  expect(() => pool.request().get("jdbc/payroll")).toThrow("has no database");
  expect(() => pool.request().get("shap")).toThrow('Did you mean "shop"?');
  const own = [grantOf("mysql://127.0.0.1/own", { accounts: [] })];
  expect(pool.request({ grants: own }).get("shop").dialect).toBe("mysql");
});
