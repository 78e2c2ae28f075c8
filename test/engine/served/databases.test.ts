import { afterAll, describe, expect, test } from "bun:test";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { freshDatabase, lacksServer, privateServer } from "../../support/databases.ts";
import { until } from "../../support/server.ts";
import { answering, home, serveAccounts, servlet } from "./site.ts";

const NAME = String.raw`<b>O'Brien\' é --`;

/** Each keeps `?name=` in one transaction, deletes it in another that it rolls back, and reads it again. */
const SCRIPTS = {
  beanshell: `db = session.getDatabase("shop");
    db.begin(); db.execute("insert into items values (?, ?)", 1, event.getQueryParam("name")); db.commit();
    db.begin(); db.execute("delete from items"); db.rollback();
    event.returnSource(db.queryValue("select name from items where id = ?", 1));`,
  tcl: `set db [$session getDatabase shop]
    $db begin; $db execute {insert into items values (?, ?)} 2 [$event getQueryParam name]; $db commit
    $db begin; $db execute {delete from items}; $db rollback
    $event returnSource [$db queryValue {select name from items where id = ?} 2]`,
  typescript: `const db = session.getDatabase("shop");
    db.begin(); db.execute("insert into items values (?, ?)", 3, event.getQueryParam("name")); db.commit();
    db.begin(); db.execute("delete from items"); db.rollback();
    event.returnSource(db.queryValue("select name from items where id = ?", 3));`,
};
const APPLICATIONS = Object.fromEntries(
  Object.entries(SCRIPTS).map(([language, code]) => [language, answering(language, code)]),
);

/** Runs the statement in the body on the database that the path names, and answers with its rows or its error. */
const SQL_SERVLET = servlet(`const sql = await request.text();
  try { return JSON.stringify(env.getDatabase(context.pathInfo.slice(1)).query(sql)); } catch (error) { return error.message; }`);

const sqlOn = async (site, account, database, body) =>
  (await site.ask(account, `/servlet/${database}`, { method: "POST", body })).text;

/** As a Resin file has it: a JDBC URL, with the user and password beside it. */
function grant(given) {
  const { protocol, host, pathname, username, password } = new URL(given);
  const url = protocol === "sqlite:" ? given : `${protocol.replace("postgres:", "postgresql:")}//${host}${pathname}`;
  const driver = `<url>jdbc:${url}</url><user>${username}</user><password>${password}</password>`;
  return `<database jndi-name="jdbc/shop" account="acme"><driver type="any.Driver">${driver}</driver></database>`;
}

for (const kind of ["sqlite", "postgres", "mariadb"]) {
  describe.skipIf(kind !== "sqlite" && lacksServer(kind))(kind, () => {
    let started: ReturnType<typeof serveAccounts> | undefined;
    const siteOf = () => {
      started ??= (async () => {
        const url = kind === "sqlite" ? "sqlite:shop.db" : await freshDatabase(kind);
        const files = { ...home("acme", APPLICATIONS), ...home("globex", APPLICATIONS), ...SQL_SERVLET };
        const site = await serveAccounts(files, grant(url));
        expect(await sqlOn(site, "acme", "shop", "create table items (id integer, name varchar(100))")).toBe("[]");
        return site;
      })();
      return started;
    };
    afterAll(async () => (await started)?.stop());

    test.each(Object.keys(SCRIPTS))(
      "%s has parameters and transactions, and what it reads stays text",
      async (language) => {
        const site = await siteOf();
        const { text } = await site.ask("acme", `/${language}?name=${encodeURIComponent(NAME)}`);
        expect(text).toMatch(/^&lt;b&gt;O&#\w+;Brien\\&#\w+; é --$/);
        const id = Object.keys(SCRIPTS).indexOf(language) + 1;
        expect(JSON.parse(await sqlOn(site, "acme", "shop", `select name from items where id = ${id}`))).toEqual([
          { name: NAME },
        ]);
      },
    );

    test("an account that was not granted it has no such database", async () => {
      const site = await siteOf();
      expect(await site.causeOf(await site.ask("globex", "/tcl"))).toContain('"globex" has no database "shop"');
      expect(await sqlOn(site, "globex", "shop", "select 1")).toContain('"globex" has no database "shop"');
    });
  });
}

for (const kind of ["postgres", "mariadb"]) {
  test.skipIf(lacksServer(kind, { isPrivate: true }))(
    `${kind} that is down is a clear error, until it is back`,
    async () => {
      await using database = await privateServer(kind);
      await using site = await serveAccounts({ ...home("acme", APPLICATIONS), ...SQL_SERVLET }, grant(database.url));
      const works = async () => (await sqlOn(site, "acme", "shop", "select 1 as one")) === '[{"one":1}]';
      expect(await works()).toBe(true);
      await database.stop();
      expect(await site.causeOf(await site.ask("acme", "/beanshell"))).toMatch(
        /application\.xml:\d+.*"shop" cannot be reached/,
      );
      expect(await sqlOn(site, "acme", "", "select 2 as two")).toBe('[{"two":2}]');
      await database.start();
      await until(works);
      expect(site.output()).not.toContain(new URL(database.url).password);
    },
  );
}

test("each account has an embedded database that outlasts the server, and cannot attach another's", async () => {
  const files = { ...home("acme", {}), ...home("globex", {}), ...SQL_SERVLET };
  await using first = await serveAccounts(files);
  await sqlOn(first, "acme", "", "create table notes as select 'kept' as text");
  await first.stop();
  const state = join(first.cwd, "state");
  await using site = await serveAccounts(files, "", ["--state", state]);
  expect(await sqlOn(site, "acme", "", "select text from notes")).toBe('[{"text":"kept"}]');
  expect(await sqlOn(site, "globex", "", "select text from notes")).toContain("no such table");
  for (const sql of [`attach '${state}/databases/acme.sqlite' as theirs`, `vacuum into '${state}/copy'`])
    expect(await sqlOn(site, "globex", "", sql)).toContain("may not attach or write another file");
  expect(readdirSync(state)).not.toContain("copy");
});

test("a state directory that cannot be written fails only what needs it, and says what to do", async () => {
  const hello = answering("javascript", 'event.returnSource("fine");');
  const files = { ...home("acme", { hello }), ...SQL_SERVLET, blocked: "" };
  await using site = await serveAccounts(files, "", ["--state", "blocked/state"]);
  expect((await site.ask("acme", "/hello")).text).toBe("fine");
  expect(await sqlOn(site, "acme", "", "select 1")).toMatch(/state directory.*--state/);
  rmSync(join(site.cwd, "blocked"));
  await until(async () => (await sqlOn(site, "acme", "", "select 1 as one")) === '[{"one":1}]');
  expect(existsSync(join(site.cwd, "blocked/state/databases/acme.sqlite"))).toBe(true);
});
