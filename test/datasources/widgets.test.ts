import { describe, expect, test } from "bun:test";
import { freshDatabase, lacksServer } from "../support/databases.ts";
import { applications, cellsOf, follow, save } from "./support.ts";

const load = applications();
const type = (name, rest = {}) => ({ type: `com.dynamide.${name}`, ...rest });
const input = (field) => ({ type: "input", datasource: "fruit", field });
const table = (key = "integer") => [
  `CREATE TABLE fruit (id ${key} PRIMARY KEY, name varchar(50) UNIQUE, stock integer, ripe boolean)`,
  "INSERT INTO fruit (name, stock, ripe) VALUES ('apple', 3, true), ('<i>pear', NULL, false)",
];

function editor({ source = {}, navigator = {}, grid = {}, events = {} } = {}) {
  const query = { database: "db", sql: "SELECT * FROM fruit ORDER BY id;", open: "true", keyColumns: "id", ...source };
  const widgets = {
    fruit: type("rdbdatasource", query),
    db: type("rdbdatabase", { dbname: "jdbc/shop" }),
    name: input("name"),
    navigator: type("rdbnavigator", { datasource: "fruit", ...navigator }),
    grid: type("dbgrid", { datasource: "fruit", ...grid }),
  };
  return { widgets, events };
}

const KEYS = { sqlite: "integer", postgres: "serial", mariadb: "integer AUTO_INCREMENT" };

for (const [kind, key] of Object.entries(KEYS)) {
  describe.skipIf(kind !== "sqlite" && lacksServer(kind))(`a SQL datasource on ${kind}`, () => {
    const open = async (page = editor()) =>
      load(page, { setup: table(key), url: kind === "sqlite" ? "sqlite:" : await freshDatabase(kind) });

    test("is shown as text, navigated, edited and added to", async () => {
      const visitor = await open();
      let page = await visitor.get();
      expect(cellsOf(page)).toEqual([
        ["ID", "NAME", "STOCK", "RIPE"],
        ["1", "apple", "3", "true"],
        ["2", "&lt;i&gt;pear", "", "false"],
      ]);
      page = await follow(visitor, page, "Next");
      expect(page.text).toContain("2 of 2");
      page = await save(visitor, page, { FRUIT$NAME: "d'Anjou", FRUIT$RIPE: "true", FRUIT$STOCK$0: "" });
      expect(page.text).toContain("2 of 2");
      page = await save(visitor, await follow(visitor, page, "New"), { FRUIT$NAME: "quince" });
      expect(cellsOf(page).slice(1)).toEqual([
        ["1", "apple", "", "true"],
        ["2", expect.stringMatching(/^d.+Anjou$/), "", "true"],
        ["3", "quince", "", ""],
      ]);
      expect(page.text).toContain("3 of 3");
      expect(visitor.sql("SELECT name, stock FROM fruit WHERE id < 3 ORDER BY id")).toEqual([
        ["apple", null],
        ["d'Anjou", null],
      ]);
    });

    test("keeps nothing of a post that fails, and shows why", async () => {
      const visitor = await open();
      const page = await save(visitor, await visitor.get(), { FRUIT$STOCK: "9", FRUIT$NAME$1: "apple" });
      expect(page.html).toMatch(/role="alert">[^<]*(unique|duplicate)/i);
      expect(page.text).toContain("Not saved yet");
      expect(visitor.sql("SELECT stock FROM fruit WHERE id = 1")).toEqual([[3]]);
      expect(cellsOf(await follow(visitor, page, "Cancel"))[1]).toEqual(["1", "apple", "3", "true"]);
    });

    test("binds the values in its own updateSQL", async () => {
      const updateSQL = "UPDATE fruit SET name = '$currentRow.NAME!' WHERE id = $currentRow.ID";
      const visitor = await open(editor({ source: { updateSQL } }));
      await save(visitor, await visitor.get(), { FRUIT$NAME: "x' --" });
      expect(visitor.sql("SELECT name FROM fruit ORDER BY id").flat()).toEqual(["x' --!", "<i>pear"]);
    });
  });
}

describe("saving", () => {
  const first = (visitor) => visitor.sql("SELECT id, name, stock FROM fruit ORDER BY id")[0];
  async function saved(page, typed, between = (_visitor, _page) => {}) {
    const visitor = await load(page, { setup: table() });
    const shown = await visitor.get();
    await between(visitor, shown);
    return { visitor, ...(await save(visitor, shown, typed)) };
  }

  test("a request sets no key, and no column outside editableColumns", async () => {
    const typed = { FRUIT$ID: "7", FRUIT$NAME: "fig", FRUIT$STOCK: "99" };
    expect(first((await saved(editor(), typed)).visitor)).toEqual([1, "fig", 99]);
    expect(first((await saved(editor({ source: { editableColumns: "name" } }), typed)).visitor)).toEqual([1, "fig", 3]);
  });

  test("a navigator without edit controls does not post", async () => {
    const typed = { page: "main", action: "navigator_onPost", FRUIT$NAME: "fig" };
    const { visitor } = await saved(editor({ navigator: { showEditControls: "false" } }), typed);
    expect(first(visitor)).toEqual([1, "apple", 3]);
  });

  test("a form that showed another row is refused", async () => {
    const { visitor, text } = await saved(editor(), { FRUIT$NAME: "fig" }, (each, page) => follow(each, page, "Next"));
    expect(text).toContain("the form showed another row");
    expect(visitor.sql("SELECT name FROM fruit ORDER BY id").flat()).toEqual(["apple", "<i>pear"]);
  });

  test.each([
    ["no longer in the database", {}, "DELETE FROM fruit WHERE id = 1"],
    ["match 2 rows", { keyColumns: "stock" }, "UPDATE fruit SET stock = 3"],
    ["Set keyColumns", { keyColumns: "" }, "SELECT 1"],
    ["Set tableName", { sql: "SELECT a.* FROM fruit a, fruit b" }, "SELECT 1"],
  ])('it can fail with "%s"', async (message, source, statement) => {
    const { visitor, text } = await saved(editor({ source }), { FRUIT$RIPE: "false" }, (each) => each.sql(statement));
    expect(text).toContain(message);
    expect(visitor.sql("SELECT id FROM fruit WHERE id = 1 AND NOT ripe")).toEqual([]);
  });

  test("beforePost can change or refuse a row, and afterPost follows", async () => {
    const events = {
      main_fruit_beforePost: `rows = event.inputObject;
        if (rows.get("name").equals("")) event.setErrorMessage("A name is needed"); else rows.setFieldValue("stock", 0);`,
      fruit_afterPost: 'session.logInfo("posted " + event.inputObject.get("name"));',
    };
    expect((await saved(editor({ events }), { FRUIT$NAME: "" })).text).toContain("A name is needed");
    const { visitor } = await saved(editor({ events }), { FRUIT$NAME: "fig" });
    expect(first(visitor)).toEqual([1, "fig", 0]);
    expect(visitor.logged).toEqual(["INFO shop: posted fig"]);
  });
});

test("a page whose query fails is an error, and works once the database does", async () => {
  const visitor = await load(editor());
  expect((await visitor.get()).failure.detail).toContain("no such table: fruit");
  for (const statement of table()) visitor.sql(statement);
  expect(cellsOf(await visitor.get())).toHaveLength(3);
});

test("a detail datasource follows its master's row", async () => {
  const page = editor({ grid: { datasource: "lots" } });
  const detail = { masterDatasource: "fruit", masterKey: "id", detailTable: "lots", detailKey: "fruit" };
  page.widgets.lots = type("rdbdatasource", { database: "shop", detailColumnClause: "farm", ...detail });
  const visitor = await load(page, {
    setup: [...table(), "CREATE TABLE lots (fruit integer, farm)", "INSERT INTO lots VALUES (1, 'Hill'), (2, 'Vale')"],
  });
  const shown = await visitor.get();
  expect(cellsOf(shown)).toEqual([["FARM"], ["Hill"]]);
  expect(cellsOf(await follow(visitor, shown, "Last"))).toEqual([["FARM"], ["Vale"]]);
});

describe("a datasource in memory", () => {
  const onLoad = `rows = new com.dynamide.db.SimpleDatasource(null, session);
    rows.setID("fruit"); session.registerDatasource(rows); rows.addColumn("name", ""); rows.addColumn("stock", "");
    for (name : new String[] {"apple", "pear"}) { rows.addRow(); rows.setFieldValue("name", name); rows.post(); }
    rows.seekBegin();`;
  const column = (members) => `<item datatype="com.dynamide.datatypes.ColumnDatatype">${members}</item>`;
  const columns = (...items) => `<value><enumeration>${items.map(column).join("")}</enumeration></value>`;
  function memory(grid, events = {}) {
    const { name, navigator, grid: shown } = editor({ grid }).widgets;
    return load({ widgets: { name, navigator, grid: shown }, events: { onLoad, ...events } });
  }

  test("is edited, added to and put back", async () => {
    const visitor = await memory({ visibleColumns: "name" });
    let page = await save(visitor, await visitor.get(), { FRUIT$NAME: "fig" });
    page = await follow(visitor, page, "New");
    expect(cellsOf(page).flat()).toEqual(["NAME", "fig", "pear", ""]);
    expect(cellsOf(await follow(visitor, page, "Cancel")).flat()).toEqual(["NAME", "fig", "pear"]);
  });

  test("has columns with captions, templates and widgets", async () => {
    const editable = `<widget id="cell"><properties>${Object.entries(input("stock"))
      .map(([name, value]) => `<property name="${name}"><value>${value}</value></property>`)
      .join("")}</properties></widget>`;
    const visitor = await memory({
      columns: columns(
        "<key>name</key><caption>Fruit</caption>",
        "<key>name</key><captionMacro>of $column</captionMacro><cellMacro>$rowID:$cell:$row.stock</cellMacro>",
        `<key>stock</key>${editable}`,
      ),
    });
    const shown = await visitor.get();
    expect(shown.html).toContain('name="FRUIT$STOCK$1"');
    expect(cellsOf(await save(visitor, shown, { FRUIT$STOCK$1: "<5" }))).toEqual([
      ["Fruit", "of name", "stock"],
      ["apple", "0:apple:", ""],
      ["pear", "1:pear:&lt;5", ""],
    ]);
  });

  test("fires the clicks on its grid", async () => {
    const tell = (member) =>
      `event.returnSource(event.inputObject.get("column") + " " + event.inputObject.get("${member}"));`;
    const visitor = await memory(
      { rowNumbers: "true", linkColumns: "name", linkHeaderColumns: "*" },
      { grid_onClick: tell("rowID"), grid_onHeaderClick: tell("title") },
    );
    const page = await visitor.get();
    expect((await follow(visitor, page, "pear")).text).toBe("NAME 1");
    expect((await follow(visitor, page, "STOCK")).text).toBe("STOCK STOCK");
    expect((await follow(visitor, page, "2")).text).toContain("2 of 2");
  });
});

test("datagrid shows a query's rows or a datasource, and rdbgrid runs its own query", async () => {
  const onLoad = `session.addValueBean("rows", session.getDatabase().query("SELECT name FROM fruit WHERE id = 2"));
    const made = session.createDatasource("made", "size");
    made.addRow(); made.setFieldValue("size", "large");
    session.addValueBean("made", made);`;
  const widgets = {
    rows: type("datagrid", { bean: "rows" }),
    made: type("datagrid", { bean: "made", rowNumbers: "false" }),
    none: type("datagrid", { bean: "none" }),
    query: type("rdbgrid", { database: "shop", sql: "SELECT sum(stock) AS total FROM fruit", rowNumbers: "false" }),
    fields: type("sessiondatasource"),
  };
  const visitor = await load({ widgets, events: { onLoad: ["javascript", onLoad] } }, { setup: table() });
  expect(cellsOf(await visitor.get()).flat()).toEqual([
    "Row",
    "name",
    "1",
    "&lt;i&gt;pear",
    "SIZE",
    "large",
    "total",
    "3",
  ]);
});
