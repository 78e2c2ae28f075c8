import { describe, expect, test } from "bun:test";
import { freshDatabase, lacksServer } from "../support/databases.ts";
import { freePort } from "../support/server.ts";
import { applications } from "./support.ts";

const load = applications();
const setup = [
  "CREATE TABLE items (id integer PRIMARY KEY, name varchar(100))",
  "INSERT INTO items VALUES (1, 'pear')",
];
const AWKWARD = String.raw`<b>O'Brien\' OR 1=1 --`;
const NAME = `?name=${encodeURIComponent(AWKWARD)}`;

/** Runs a handler for each request, and shows the field `out`. */
function scripted(code, options = {}) {
  const page = { events: { onOutput: code }, body: '$session.getFieldValue("out")' };
  return load(page, { setup, ...options });
}

test.each([
  [
    "beanshell",
    `db = session.getDatabase("shop");
     db.begin(); db.execute("INSERT INTO items VALUES (?, ?)", 2, event.getQueryParam("name")); db.commit();
     db.begin(); db.execute("DELETE FROM items"); db.rollback();
     session.setFieldValue("out", db.query("SELECT name FROM items WHERE id > ?", 1).get(0).get("name"));`,
  ],
  [
    "javascript",
    `const db = session.getDatabase("shop");
     db.begin(); db.execute("INSERT INTO items VALUES (?, ?)", [2, event.getQueryParam("name")]); db.commit();
     db.begin(); db.execute("DELETE FROM items"); db.rollback();
     session.setFieldValue("out", db.query("SELECT name FROM items WHERE id > ?", 1)[0].name);`,
  ],
  [
    "tcl",
    `set db [$session getDatabase shop]
     $db begin; $db execute {INSERT INTO items VALUES (?, ?)} 2 [$event getQueryParam name]; $db commit
     $db begin; $db execute {DELETE FROM items}; $db rollback
     $session setFieldValue out [$db queryValue {SELECT name FROM items WHERE id > ?} 1]`,
  ],
])("%s has parameters and transactions, and what it reads stays text", async (language, code) => {
  const visitor = await scripted([language, code]);
  const { html, failure } = await visitor.get(NAME);
  expect(failure).toBeUndefined();
  expect(html).toContain("&lt;b&gt;O");
  expect(visitor.sql("SELECT name FROM items ORDER BY id").flat()).toEqual(["pear", AWKWARD]);
});

test("a template can query the embedded database", async () => {
  const body =
    '#foreach $row in $session.getDatabase().query("SELECT 3000000000 AS n, name FROM items") {$row.n $row.name}';
  expect((await (await load({ body }, { setup })).get()).text).toBe("3000000000 pear");
});

test("a failed script leaves no transaction behind, and its error names the line", async () => {
  const visitor = await scripted(`db = session.getDatabase(); db.begin(); db.execute("DELETE FROM items");
    db.query("SELECT * FROM nowhere");`);
  const { status, failure } = await visitor.get();
  expect(status).toBe(500);
  expect(failure.detail).toMatch(/main\.xml:3.*no such table: nowhere/);
  expect(visitor.sql("SELECT name FROM items")).toEqual([["pear"]]);
});

test("a database that is down, or not granted, is an SQLException with no password in it", async () => {
  const code = `try { session.getDatabase(event.getQueryParam("db")).query("SELECT 1"); }
    catch (java.sql.SQLException e) { session.setFieldValue("out", e.getMessage()); }`;
  const visitor = await scripted(code, { setup: [], url: `postgres://acme:hunter2@127.0.0.1:${freePort()}/shop` });
  const { text } = await visitor.get("?db=shop");
  expect(text).toContain("cannot be reached, and will be tried again");
  expect(text).not.toContain("hunter2");
  expect((await visitor.get("?db=payroll")).text).toContain("has no database");
});

for (const kind of ["sqlite", "postgres", "mariadb"]) {
  describe.skipIf(kind !== "sqlite" && lacksServer(kind))(`text joined into SQL on ${kind}`, () => {
    const urlOf = async () => (kind === "sqlite" ? "sqlite:" : await freshDatabase(kind));
    const joining = async (statement) =>
      scripted(
        `name = event.getQueryParam("name"); db = session.getDatabase("shop"); session.setFieldValue("out", ${statement});`,
        {
          url: await urlOf(),
        },
      );

    test("is bound inside a literal, among the other parameters", async () => {
      const visitor = await joining(`db.execute("INSERT INTO items (name, id) VALUES ('it''s " + name + "', ?)", 2)`);
      expect((await visitor.get(NAME)).text).toBe("1");
      expect(visitor.sql("SELECT name FROM items WHERE id = 2")).toEqual([[`it's ${AWKWARD}`]]);
    });

    test("is bound after a comparison", async () => {
      const visitor = await joining(`db.queryValue("SELECT count(*) FROM items WHERE name = " + name)`);
      expect((await visitor.get("?name=pear")).text).toBe("1");
      expect((await visitor.get("?name=name")).text).toBe("0");
      expect((await visitor.get(NAME)).text).toBe("0");
    });

    test("may be a name, and is refused if it could be code", async () => {
      const visitor = await joining(`db.queryValue("SELECT name FROM " + name)`);
      expect((await visitor.get("?name=items")).text).toBe("pear");
      expect((await visitor.get("?name=items+WHERE+1")).failure.detail).toContain("was joined into SQL");
    });
  });
}
