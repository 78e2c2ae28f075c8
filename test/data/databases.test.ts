import { describe, expect, test } from "bun:test";
import { DatabaseError } from "../../src/data/database.ts";
import { freshDatabase, lacksServer, privateServer, queryAt } from "../support/databases.ts";
import { until } from "../support/server.ts";
import { grantOf, poolOf } from "./support.ts";

const ENGINES = {
  sqlite: {
    blob: "blob",
    timestamp: "timestamp",
    endless: "WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c) SELECT count(*) FROM c",
  },
  postgres: {
    blob: "bytea",
    timestamp: "timestamp",
    endless: "SELECT pg_sleep(500)",
    running: "SELECT 1 FROM pg_stat_activity WHERE query = 'SELECT pg_sleep(500)' AND state = 'active'",
  },
  mariadb: {
    blob: "blob",
    timestamp: "datetime(3)",
    endless: "SELECT SLEEP(500)",
    running: "SELECT 1 FROM information_schema.processlist WHERE info = 'SELECT SLEEP(500)'",
  },
};

for (const [kind, engine] of Object.entries(ENGINES)) {
  describe.skipIf(kind !== "sqlite" && lacksServer(kind))(kind, () => {
    async function shop(limits = {}) {
      const url = kind === "sqlite" ? "jdbc:sqlite:" : await freshDatabase(kind);
      const pool = poolOf({ grants: [grantOf(url)], limits });
      const databases = pool.request();
      const db = databases.get("shop");
      db.execute("CREATE TABLE items (id integer PRIMARY KEY, name varchar(100))");
      const names = (from = db) => from.execute("SELECT name FROM items ORDER BY id").rows.flat();
      const add = (id, name, to = db) => to.execute("INSERT INTO items VALUES (?, ?)", [id, name]);
      return { ...pool, url, databases, db, names, add };
    }

    test("parameters stay data, and marks in literals and comments are not parameters", async () => {
      using s = await shop();
      const awkward = `O'Brien "\\ ? $1; -- é😀`;
      expect(s.add(1, awkward).changes).toBe(1);
      const found = s.db.execute("SELECT name, '?;' AS mark /* ? */ FROM items WHERE id = ?; -- why?", ["1"]);
      expect(found).toMatchObject({ columns: ["name", "mark"], rows: [[awkward, "?;"]], changes: 0 });
    });

    test("values come back as they went in", async () => {
      using s = await shop();
      const types = `bigint, b double precision, c ${engine.blob}, d date, e ${engine.timestamp}, f text, g bigint, h text`;
      s.db.execute(`CREATE TABLE kinds (a ${types})`);
      const row = [2n ** 60n, 1.5, Uint8Array.of(0, 255), "2024-02-29", "2003-11-18 00:35:34.517", null, 2 ** 40, "5"];
      s.db.execute("INSERT INTO kinds VALUES (?, ?, ?, ?, ?, ?, ?, ?)", [...row.slice(0, -1), 5]);
      expect(s.db.execute("SELECT * FROM kinds").rows).toEqual([row]);
      expect(s.db.execute("SELECT * FROM kinds WHERE g > ?", [0]).rows).toEqual([row]);
    });

    test("an empty result names its columns, also after the table changed", async () => {
      using s = await shop();
      expect(s.db.execute("SELECT * FROM items WHERE id > ?", [0]).columns).toEqual(["id", "name"]);
      s.db.execute("ALTER TABLE items ADD price integer");
      expect(s.db.execute("SELECT * FROM items WHERE id > ?", [0]).columns).toEqual(["id", "name", "price"]);
    });

    test("an update counts the rows that it matched, changed or not", async () => {
      using s = await shop();
      s.add(1, "a");
      s.add(2, "b");
      expect(s.db.execute("UPDATE items SET name = ?", ["a"]).changes).toBe(2);
      expect(s.db.execute("DELETE FROM items WHERE id = 9").changes).toBe(0);
    });

    test("a transaction is unseen until it commits, and gone if it rolls back", async () => {
      using s = await shop();
      const other = s.request().get("shop");
      s.db.begin();
      s.add(1, "kept");
      expect(s.names(other)).toEqual([]);
      s.db.commit();
      s.db.begin();
      s.add(2, "dropped");
      s.db.rollback();
      expect(s.names(other)).toEqual(["kept"]);
      expect(() => s.db.commit()).toThrow("no transaction to commit");
    });

    test.each([
      ["begin()", (db) => db.begin()],
      ["a hand-written BEGIN", (db) => db.execute("begin")],
    ])("the end of a request rolls back what %s left open", async (_how, begin) => {
      using s = await shop();
      begin(s.db);
      s.add(1, "forgotten");
      s.databases.end();
      const next = s.request().get("shop");
      s.add(1, "next", next);
      expect(s.names(next)).toEqual(["next"]);
      expect(() => s.names()).toThrow("has ended");
    });

    test("a temporary table does not reach the next request", async () => {
      using s = await shop();
      s.db.execute("CREATE TEMPORARY TABLE scratch (n integer)");
      expect(s.db.execute("SELECT * FROM scratch").rows).toEqual([]);
      s.databases.end();
      expect(() => s.request().get("shop").execute("SELECT * FROM scratch")).toThrow("scratch");
    });

    test("bad statements are clear errors, and the database goes on", async () => {
      using s = await shop();
      expect(() => s.db.execute("SELECT * FROM nowhere")).toThrow(/A statement on database "shop" failed: .*nowhere/);
      expect(() => s.db.execute("SELECT 1; DROP TABLE items")).toThrow("more than one statement");
      expect(() => s.db.execute("SELECT ?, ?", [1])).toThrow('has 2 "?" marks, but the call gives 1');
      expect(() => s.db.execute(" ; -- nothing")).toThrow("empty");
      expect(() => s.add("not a number", "x")).toThrow(DatabaseError);
      expect(s.names()).toEqual([]);
    });

    test("a result too large for a script is refused", async () => {
      using s = await shop({ scriptMemory: 4_000_000 });
      for (let id = 0; id < 30; id++) s.add(id, "x".repeat(100));
      expect(() => s.db.execute("SELECT a.name FROM items a, items b, items c")).toThrow("script-memory");
    });

    test("a statement that overruns is stopped, with its transaction", async () => {
      using s = await shop({ queryTime: 2000 });
      s.db.begin();
      s.add(1, "lost");
      expect(() => s.db.execute(engine.endless)).toThrow("ran past the query-time limit of 2000 ms");
      expect(() => s.add(2, "outside the transaction")).toThrow("closed during the transaction");
      expect(() => s.db.commit()).toThrow("closed during the transaction");
      s.add(1, "after");
      expect(s.names()).toEqual(["after"]);
      if (engine.running) await until(async () => (await queryAt(s.url, engine.running)).length === 0);
    });

    if (kind !== "postgres") return;

    test("a commit after a failed statement says that nothing was kept", async () => {
      using s = await shop();
      s.db.begin();
      s.add(1, "a");
      expect(() => s.add(1, "again")).toThrow("duplicate key");
      expect(() => s.db.commit()).toThrow("rolled back");
    });

    test("JSON, decimals, arrays and instants are text, and ?? is the operator", async () => {
      using s = await shop();
      const sql =
        "SELECT ?::jsonb, '{\"a\":1}'::jsonb ?? 'a', ?::numeric, array[1,2], ?::timestamptz, ?::boolean, $$?$$";
      const { rows } = s.db.execute(sql, ['{"a":"b"}', "10.50", "2024-01-02 03:04:05+01", "false"]);
      expect(rows).toEqual([['{"a":"b"}', true, "10.50", "[1,2]", "2024-01-02T02:04:05Z", false, "?"]]);
    });
  });
}

for (const kind of ["postgres", "mariadb"]) {
  test.skipIf(lacksServer(kind, { isPrivate: true }))(`${kind} being down is a clear error that passes`, async () => {
    await using server = await privateServer(kind);
    const { protocol, host, pathname } = new URL(server.url);
    const url = `jdbc:${protocol === "postgres:" ? "postgresql:" : protocol}//${host}${pathname}`;
    const grants = [
      grantOf(url, { user: "copal", password: "s3cret-pw" }),
      grantOf(url, { name: "wrong", user: "copal", password: "not-the-pw" }),
    ];
    using pool = poolOf({ grants });
    const attempt = (name = "shop") => {
      try {
        return pool.request().get(name).execute("SELECT 1").rows[0][0];
      } catch (error) {
        return error.message;
      }
    };
    expect(attempt()).toBe(1);
    expect(attempt("wrong")).toMatch(/^Database "wrong" cannot be reached.*(denied|authentication failed)/);
    expect(attempt("wrong")).not.toContain("not-the-pw");
    await server.stop();
    await until(() => String(attempt()).startsWith('Database "shop" cannot be reached, and will be tried again'));
    expect(attempt()).not.toContain("s3cret-pw");
    await server.start();
    await until(() => attempt() === 1);
  });
}
