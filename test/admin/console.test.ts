import { afterAll, afterEach, beforeAll, describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { webApps } from "../support/assemblies.ts";
import { lacksBrowser, startBrowser } from "../support/browser.ts";
import { addUsers, PASSWORD, siteZip, startAdmin, twoAccounts, withUsers } from "./support.ts";

const HOSTILE = "<img src=x onerror=alert(1)>";
const ESCAPED = Bun.escapeHTML(HOSTILE);
const PAGELESS = `<application><pages><page name="${ESCAPED}" default="true"/></pages></application>`;

describe.skipIf(lacksBrowser())("the console", () => {
  const folder = twoAccounts({
    [`resource-root/homes/zenith/assemblies/${HOSTILE}.zip`]: "not a zip",
    "resource-root/homes/zenith/assemblies/odd-1.zip": siteZip("odd-1", "/odd", {
      files: { "apps/site/application.xml": PAGELESS },
    }),
    "resource-root/homes/zenith/web-apps.xml": webApps([`/${ESCAPED}`, "site", "hush-1"], ["/odd", "site", "odd"]),
    "resource-root/homes/acme/web-apps.xml": webApps(["/shop", "site", "shop"]).replaceAll("\n", "\r\n"),
  });
  let server = null;
  let browser = null;
  let page = null;
  let origins = null;

  beforeAll(async () => {
    await addUsers(folder, { root: "ROOT_ADMIN", admin: "LOCAL_ADMIN@acme", reader: "USER@acme" });
    [server, browser] = await Promise.all([startAdmin(folder), startBrowser()]);
  });
  afterAll(() => Promise.all([server.stop(), browser.close()]));
  afterEach(async () => {
    // Refusals show in the browser's log as failed loads. A breach of the CSP would show otherwise.
    expect(page.faults.filter((it) => !/status of 4\d\d .*\/api\/v1\//.test(it))).toEqual([]);
    expect([...origins]).toEqual([server.adminUrl]);
    await page.close();
  });

  async function open() {
    page = await browser.newPage();
    origins = new Set();
    page.on("request", (request) => origins.add(new URL(request.url()).origin));
    await page.goto(server.adminUrl);
  }

  async function signIn(name, password = PASSWORD) {
    await page.locator("#field-name:focus").waitFor();
    await page.keyboard.type(name);
    await page.keyboard.press("Tab");
    await page.keyboard.type(`${password}\n`);
  }

  async function go(view) {
    await page.getByRole("navigation").getByRole("link", { name: view }).press("Enter");
    await page.locator("h1:focus", { hasText: view }).waitFor();
  }

  async function enter(name, view) {
    await open();
    await signIn(name);
    await go(view);
  }

  const press = (name, within = page) => within.getByRole("button", { name }).press("Enter");
  const textOf = (role) => page.getByRole(role).first().innerText();

  test("a user signs in by keyboard, stays so over a reload with no cookie, and signs out", async () => {
    await open();
    await signIn("root", "wrong");
    expect(await textOf("alert")).toBe("The name or the password is wrong");
    await page.keyboard.type(`${PASSWORD}\n`);
    await page.getByRole("link", { name: "/shop/", exact: true }).waitFor();
    await page.reload();
    await page.getByRole("heading", { name: "Default host" }).waitFor();
    expect(await page.context().cookies()).toEqual([]);
    const token = await page.evaluate(() => sessionStorage.getItem("copal-token"));
    await press("Sign out");
    await page.getByLabel("Password").waitFor();
    expect((await server.call(token, "GET /session")).status).toBe(401);
  });

  test("hostile names are text in every view", async () => {
    const [, id] = /\b([\da-f]{12})\b/.exec((await server.get("/odd/")).text);
    await enter("root", "Errors");
    await page.getByLabel("Error id").fill(id);
    const expectText = async () => {
      await page.locator("main").getByText(HOSTILE).last().waitFor({ state: "attached" });
      expect(await page.locator("main img").count()).toBe(0);
    };
    await expectText();
    for (const view of ["Assemblies", "Problems", "Hosts"]) {
      await go(view);
      await expectText();
    }
    await page.getByRole("link", { name: /^Explain .*img/ }).press("Enter");
    await page.getByRole("heading", { name: "Steps" }).waitFor();
    await expectText();
  });

  test("the graph has an arrow for each import in use, and the audit is beside the problems", async () => {
    await enter("admin", "Assemblies");
    expect((await page.locator(".graph .name").allTextContents()).sort()).toEqual(["shop-2", "theme-2"]);
    expect(await page.locator(".graph .arrow").count()).toBe(1);
    await go("Problems");
    expect(await textOf("main")).toMatch(/No problems.*runs on build 2/s);
  });

  test("a dropped zip is tried, deployed, rolled back from the history, and undeployed", async () => {
    await enter("admin", "Deploy");
    const drop = async (bytes) => {
      const dataTransfer = await page.evaluateHandle((content) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(content)], "dropped.zip"));
        return transfer;
      }, Array.from(bytes));
      await page.getByText("Drop an assembly").dispatchEvent("drop", { dataTransfer });
    };
    const served = async () => (await server.get("/shop/")).text;
    await drop(Buffer.from("not a zip"));
    await press("Deploy");
    expect(await textOf("alert")).toContain("dropped.zip cannot be deployed");
    await drop(siteZip("shop-3", "/shop"));
    await press("Dry run");
    expect([await textOf("status"), await served()]).toEqual([
      expect.stringContaining("nothing has changed"),
      "shop-2",
    ]);
    await press("Deploy");
    expect([await textOf("status"), await served()]).toEqual([expect.stringContaining("Deployed shop-3"), "shop-3"]);

    await go("History");
    await press("Roll back");
    await page.getByRole("dialog").getByText("withdraw").waitFor();
    await page.keyboard.press("Escape");
    expect(await served()).toBe("shop-3");
    await press("Roll back");
    await press("Roll back", page.getByRole("dialog"));
    await page.getByRole("cell", { name: /^Rolled back shop/ }).waitFor();
    expect(await served()).toBe("shop-2");

    await go("Assemblies");
    await press("Undeploy shop-3");
    await press("Undeploy", page.getByRole("dialog"));
    await page.getByText("Undeployed shop-3").waitFor();
    expect(await page.getByRole("table").innerText()).not.toContain("shop-3");
  });

  test("a mapping file is saved only when it is right, and an edit outlasts the end of a sign-in", async () => {
    const file = join(folder, "resource-root/homes/acme/web-apps.xml");
    await enter("admin", "Mappings");
    await page.getByLabel("File").selectOption({ label: "Home of acme" });
    const editor = page.getByLabel("homes/acme/web-apps.xml");
    const before = readFileSync(file, "utf8");
    await editor.fill(webApps(["/shop", "site", "shop"], ["/store", "stie", "shop"]));
    await press("Save");
    expect(await textOf("alert")).toMatch(/no folder apps\/stie.*homes\/acme\/web-apps\.xml:3/s);
    expect(readFileSync(file, "utf8")).toBe(before);

    const edited = webApps(["/shop", "site", "shop"], ["/store", "site", "shop"]);
    await editor.fill(edited);
    await withUsers(folder, (users) => users.setPassword("admin", PASSWORD));
    await press("Save");
    await signIn("admin");
    await press("Save");
    expect(await textOf("status")).toContain("Edited homes/acme/web-apps.xml");
    expect(readFileSync(file, "utf8")).toBe(edited.replaceAll("\n", "\r\n"));
    expect((await server.get("/store/")).text).toBe("shop-2");
  });

  test("a USER is offered no change", async () => {
    await enter("reader", "Mappings");
    expect(await page.getByRole("textbox").isEditable()).toBe(false);
    for (const view of ["Assemblies", "History", "Deploy"]) {
      await go(view);
      expect(await page.getByRole("main").getByRole("button").count()).toBe(0);
    }
  });
});
