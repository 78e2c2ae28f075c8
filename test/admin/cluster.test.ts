import { expect, test } from "bun:test";
import { fileOf, onCluster, startNode } from "../cluster/support.ts";
import { lacksBrowser, startBrowser } from "../support/browser.ts";
import { lacksServer, privateServer } from "../support/databases.ts";
import { tempTree } from "../support/files.ts";
import { copal, until } from "../support/server.ts";
import { PASSWORD, siteZip } from "./support.ts";

const CONF = `<caucho.com><http-server resource-root="resource-root"><host id=""><web-app id="/">
  <security-constraint url-pattern="/*" role-name="USER"/><login-config auth-method="FORM"/>
</web-app></host></http-server></caucho.com>`;

test.skipIf(lacksServer("postgres", { isPrivate: true }) || lacksBrowser())(
  "in a cluster, a sign-in on one node holds on another, also in an outage, and the console shows each node's release",
  async () => {
    const database = await privateServer("postgres");
    const { url } = database;
    await copal(["user", "add", "ann", "--account", "acme", "--cluster-url", url], { stdin: PASSWORD });
    await onCluster(url, "deploy", fileOf(siteZip("shop-1", "/shop")), "--account", "acme");
    const start = (...args) =>
      startNode(url, { folder: tempTree({ "resin.conf": CONF }), args: ["--conf", "resin.conf", ...args] });
    await using first = await start();
    await using second = await start("--workers", "2");
    await using browser = await startBrowser();
    const page = await browser.newPage();
    const signInAt = async (address) => {
      await page.goto(address);
      await page.getByLabel("Name").fill("ann");
      await page.getByLabel("Password").fill(PASSWORD);
      await page.keyboard.press("Enter");
    };

    await signInAt(`${first.url}/shop/`);
    await page.getByText("shop-1").waitFor();
    expect(await (await page.goto(`${second.url}/shop/`)).text()).toBe("shop-1");

    await signInAt(`http://127.0.0.1:${first.adminPort}/#/history`);
    const rows = await until(async () => {
      await page.getByRole("heading", { name: "Nodes" }).waitFor();
      const current = await page.getByRole("row").filter({ hasText: "current" }).allInnerTexts();
      return current.length === 2 ? current : void (await page.reload());
    });
    expect(rows.map((row) => row.split("\t")[1])).toEqual(["1", "1"]);

    await database.stop();
    for (const node of [first, second]) {
      expect(await (await page.goto(`${node.url}/shop/`)).text()).toBe("shop-1");
      await page.context().clearCookies();
      await signInAt(`${node.url}/shop/`);
      await page.getByText("shop-1").waitFor();
    }
  },
);
