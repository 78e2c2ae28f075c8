import { Database } from "bun:sqlite";
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { SAMPLE_SOURCES, zipSample } from "../scripts/sample.ts";
import { scriptDeclarations } from "../src/release/scaffold/declarations.ts";
import { lacksBrowser, startBrowser } from "./support/browser.ts";
import { tempTree } from "./support/files.ts";
import { copal, startServer } from "./support/server.ts";
import { typeCheck } from "./support/type-check.ts";

const PROJECT = resolve(import.meta.dir, "..");
const cwd = tempTree();
let conf = "";
let server = null;

beforeAll(async () => {
  conf = await zipSample(join(cwd, "sample"));
  server = await startServer(["--conf", conf], { cwd });
});
afterAll(() => server.stop());

test("check and test find nothing wrong, in the zips or in the sources", async () => {
  for (const source of [`--conf=${conf}`, `--root=${SAMPLE_SOURCES}`]) {
    for (const command of ["check", "test"]) {
      expect((await copal([command, source])).stdout).toMatch(/^[^\n]*: 0 errors, 0 warnings\n$/);
    }
  }
});

test("one site overrides a file of the shared theme, and another stays on its first build", async () => {
  const css = async (host, path) => (await server.get(path, { host })).text;
  expect(await css("orchard.localhost", "/css/theme.css")).toContain("second build");
  expect(await css("orchard.localhost", "/almanac/css/theme.css")).toContain("first build");
  expect(await css("acme.localhost", "/css/palette.css")).toContain("A site changes its colours");
  expect(await css("orchard.localhost", "/css/palette.css")).toContain("comes before the theme's own");
});

test("each URL that the server prints answers, and is printed once", async () => {
  const urls = [...server.output().matchAll(/^ +(http\S+)/gm)].map(([, url]) => new URL(url));
  expect(urls.length).toBeGreaterThan(8);
  expect(new Set(urls.map(String)).size).toBe(urls.length);
  for (const { host, pathname } of urls) expect((await server.get(pathname, { host })).status).toBe(200);
});

test("serve with no options gives the shop and the other account from the sources", async () => {
  const project = tempTree();
  symlinkSync(SAMPLE_SOURCES, join(project, "resource-root"));
  await using plain = await startServer([], { cwd: project });
  expect((await plain.get("/")).text).toContain("$12.50");
  expect((await plain.get("/~orchard/")).text).toContain("The Orchard");
});

test("the start script serves the sample from zips, also when the package lies under node_modules", async () => {
  const installed = join(tempTree(), "node_modules/copal");
  for (const name of ["src", "scripts", "resource-root", "package.json"]) {
    cpSync(join(PROJECT, name), join(installed, name), { recursive: true });
  }
  symlinkSync(join(PROJECT, "node_modules"), join(installed, "node_modules"));
  await using started = await startServer([], { command: [process.execPath, join(installed, "scripts/start.ts")] });
  expect((await started.get("/")).text).toContain("$12.50");
  expect(readdirSync(join(installed, ".sample/homes/acme/assemblies"))).toEqual(["com-acme-shop-1.zip"]);
});

test("zipping the sample again removes what its sources no longer hold", async () => {
  const folder = tempTree({ "assemblies/old.zip": "" });
  await zipSample(folder);
  expect(existsSync(join(folder, "assemblies/old.zip"))).toBe(false);
});

test("the shop's scripts type-check against the script API", async () => {
  const folder = tempTree({ "copal.d.ts": scriptDeclarations() });
  cpSync(join(SAMPLE_SOURCES, "homes/acme/assemblies/com-acme-shop-1"), folder, { recursive: true });
  cpSync(join(PROJECT, "src/release/scaffold/assembly/tsconfig.json"), join(folder, "tsconfig.json"));
  expect(await typeCheck(folder)).toBe("");
});

describe.skipIf(lacksBrowser())("in a browser", () => {
  let browser = null;
  beforeAll(async () => {
    browser = await startBrowser();
  });
  afterAll(() => browser.close());

  async function frontPage(options = {}) {
    const page = await browser.newPage(options);
    await page.goto(`http://localhost:${server.port}/`);
    return page;
  }

  async function press(page, role, name) {
    await Promise.all([page.waitForEvent("load"), page.getByRole(role, { name, exact: true }).click()]);
  }

  test("a visitor is told what is wrong, mends it, and the order is stored once", async () => {
    const page = await frontPage();
    const name = `<b>O'Ada</b> "$session"`;
    await page.getByLabel("Name").fill(name);
    await page.getByLabel("Email").fill("nowhere");
    await page.getByRole("spinbutton", { name: "Tins Hibiscus" }).fill("21");
    await press(page, "button", "Place order");
    expect(await page.getByRole("alert").allTextContents()).toEqual([
      "Enter a whole number from 0 to 20",
      "Enter an address such as ana@example.com",
    ]);
    expect(await page.getByLabel("Name").inputValue()).toBe(name);

    await page.getByLabel("Email").fill("ada@example.com");
    await page.getByRole("spinbutton", { name: "Tins Hibiscus" }).fill("2");
    await page.getByRole("spinbutton", { name: "Tins Spring sencha" }).fill("1");
    await page.getByLabel("Pick up").check();
    await page.getByLabel("Wrap it as a gift").check();
    await press(page, "button", "Place order");
    await page.reload();
    expect(await page.locator("h1").textContent()).toBe(`Thank you, ${name}`);
    expect(await page.locator(".total").textContent()).toBe("Total $28.50");
    await press(page, "link", "Español");
    expect(await page.locator(".total").textContent()).toBe("Total 28,50\u00a0$");
    expect(page.faults).toEqual([]);

    using database = new Database(join(cwd, "state/databases/acme.sqlite"), { readonly: true });
    expect(database.query("select name, delivery, gift from orders").all()).toEqual([
      { name, delivery: "pickup", gift: 1 },
    ]);
    expect(JSON.parse((await server.get("/api/sales", { host: "acme.localhost" })).text).sales).toEqual([
      { tea: "hibiscus", tins: 2 },
      { tea: "sencha", tins: 1 },
    ]);
    expect((await server.get("/?next=thanks&order=1")).status).toBe(302);
  });

  test("a Spanish phone gets Spanish, errors included, and nothing sticks out sideways", async () => {
    const page = await frontPage({ locale: "es-MX", viewport: { width: 320, height: 640 }, colorScheme: "dark" });
    await press(page, "button", "Hacer el pedido");
    expect(await page.getByRole("alert").first().textContent()).toBe("Elige al menos una lata de cualquier té");
    expect(await page.evaluate("[document.documentElement.lang, document.documentElement.scrollWidth]")).toEqual([
      "es",
      320,
    ]);
  });

  test("each link to another site leads to one that loads whole", async () => {
    const page = await frontPage();
    const links = await page.locator(".tour a").evaluateAll((all) => all.map((link) => link.href));
    expect(links).toHaveLength(6);
    for (const link of links) {
      await page.goto(link);
      expect(await page.locator("body").textContent()).toMatch(/The Orchard|"sales"/);
    }
    // A browser asks for an icon by itself when it shows JSON.
    expect(page.faults.filter((fault) => !fault.includes("/favicon.ico"))).toEqual([]);
  });
});
