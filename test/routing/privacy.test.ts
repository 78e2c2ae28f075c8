import { describe, expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import fc from "fast-check";
import { assemblyZip, manifest, webApps } from "../support/assemblies.ts";
import { tempTree, zipOf } from "../support/files.ts";
import { startServer } from "../support/server.ts";
import { loadSite } from "../support/site.ts";

const SECRET = "s3cret";
const secrets = (...names) => Object.fromEntries(names.map((name) => [name, SECRET]));
const under = (prefix, files) => Object.fromEntries(Object.entries(files).map(([name, it]) => [prefix + name, it]));

const ASSEMBLY = {
  "assembly.xml": manifest("shop-1", { extra: `<!-- ${SECRET} -->` }),
  "apps/site/resources/static/index.html": "front",
  "apps/site/resources/static/a.html": "a",
  "apps/site/resources/static/.well-known/a": "known",
  "resources/css/a": "css",
  ...secrets("a", "apps/site/a", "apps/other/resources/static/a", "resources/a", "resources/widgets/a"),
  ...secrets("resources/scripts/a", "resources/css/.a", "resources/static/.git/a"),
};
const WAR = { "index.html": "war", ...secrets("WEB-INF/a", "META-INF/a", ".a", "a.jsp", "a.php") };

const TREE = {
  "resin.conf": `<!-- ${SECRET} --><resin><cluster resource-root="root" state-directory="state">
    <host id="" account="acme">
      <web-app id="/war" archive-path="root/a.war"/> <web-app id="/dir" root-directory="dir"/>
    </host>
    <host id="whole.test"><web-app id="/" root-directory="."/></host>
  </cluster></resin>`,
  "state/a": SECRET,
  "root/a.war": zipOf(WAR, { stored: true }),
  ...under("dir/", WAR),
  "root/homes/acme/shop.zip": zipOf(ASSEMBLY, { stored: true }),
  ...under("root/homes/acme/folder/", { ...ASSEMBLY, "assembly.xml": manifest("folder-1") }),
  "root/homes/acme/web-apps.xml": webApps(["/shop", "site", "shop"], ["/folder", "site", "folder"]),
  "root/homes/joe/site.zip": assemblyZip("site-1", secrets("apps/site/resources/static/a")),
  "root/homes/joe/web-apps.xml": webApps(["/joe", "site", "site"]),
};

describe("what is public", () => {
  test("is the static, html and asset folders, .well-known, and a web-app's plain documents", async () => {
    using site = await loadSite(TREE);
    const expected = {
      "/shop/": "front",
      "/shop/a": "a",
      "/shop/css/a": "css",
      "/shop/.well-known/a": "known",
      "/shop/assembly.xml": 404,
      "/shop/widgets/a": 404,
      "/war/": "war",
      "/war/a.jsp": 501,
      "/dir/web-inf/a": 404,
      "http://whole.test/dir/": "war",
      "http://whole.test/resin.conf": 404,
      "http://whole.test/state/a": 404,
      "http://whole.test/root/homes/joe/site.zip": 404,
    };
    expect(await site.answers(expected)).toEqual(expected);
  });

  test("no URL reaches a private file or another account", async () => {
    const cwd = tempTree(TREE);
    symlinkSync(`${cwd}/state`, `${cwd}/root/homes/acme/folder/resources/css/link`);
    symlinkSync(`${cwd}/state/a`, `${cwd}/dir/link`);
    await using server = await startServer(["--conf", "resin.conf"], { cwd });

    const step = fc.constantFrom(
      ...["..", "..", "%2e%2e", ".%2E", "%252e%252e", ".", "", "..%2f..", "..%5c", "..;", "%00", "%c0%ae%c0%ae"],
      ...["css", "resources", "static", "widgets", "apps", "site", "other", "link", ".git", "state", "root"],
      ...["WEB-INF", "web-inf", "WEB-INF.", "%57EB-INF", "META-INF", "~joe", "joe", "homes"],
    );
    const last = fc.constantFrom(
      "a",
      "a",
      ".a",
      "%2ea",
      "link",
      "a.jsp",
      "a.jsp.",
      "a.php%20",
      "assembly.xml",
      "resin.conf",
    );
    const first = fc.constantFrom("/shop", "/folder", "/war", "/dir", "/~joe", "/joe", "");
    const path = fc.tuple(first, fc.array(step, { maxLength: 3 }), last).map((parts) => parts.flat().join("/"));
    const statuses = new Set();
    const property = fc.asyncProperty(path, async (asked) => {
      const { text, status } = await server.get(asked);
      statuses.add(status);
      expect(text).not.toContain(SECRET);
    });
    await fc.assert(property, { seed: 1, numRuns: 1500 });
    expect([...statuses].sort()).toEqual([200, 400, 404, 501]);
  });

  test("a link into another's home is no assembly", async () => {
    using site = await loadSite({ "homes/joe/site.zip": assemblyZip("site-1"), "homes/acme/": "" });
    symlinkSync(`${site.folder}/homes/joe/site.zip`, `${site.folder}/homes/acme/site.zip`);
    await site.reload();
    expect(site.problems()).toEqual([expect.stringContaining("a link into the home of joe")]);
  });
});

test("a war that names one of the server's accounts gets none of that account's data", async () => {
  const counter = `<application><event name="application_queryNextPage" language="javascript"><![CDATA[
    const database = session.getDatabase();
    database.execute("CREATE TABLE IF NOT EXISTS visits (n)");
    database.execute("INSERT INTO visits VALUES (1)");
    event.returnSource("visits: " + database.query("SELECT count(*) AS n FROM visits")[0].n);
  ]]></event></application>`;
  const root = {
    "homes/acme/count/assembly.xml": manifest("count-1"),
    "homes/acme/count/apps/count/application.xml": counter,
    "homes/acme/web-apps.xml": webApps(["/count", "count", "count"]),
  };
  const descriptor = `<web-app>
    <servlet servlet-name="d" servlet-class="com.dynamide.DynamideServlet"><init-param RESOURCE_ROOT="WEB-INF/root"/></servlet>
    <servlet-mapping url-pattern="/*" servlet-name="d"/>
  </web-app>`;
  const cwd = tempTree({
    ...under("root/", root),
    "a.war": zipOf({ "WEB-INF/web.xml": descriptor, ...under("WEB-INF/root/", root) }),
    "resin.conf": `<resin><cluster resource-root="root"><host id=""><web-app id="/war" archive-path="a.war"/></host></cluster></resin>`,
  });
  await using server = await startServer(["--conf", "resin.conf"], { cwd });
  const texts = [];
  for (const path of ["/count", "/count", "/war/count", "/count"]) texts.push((await server.get(path)).text);
  expect(texts).toEqual(["visits: 1", "visits: 2", "visits: 1", "visits: 3"]);
});

test("a servlet that has no script is pointed out, unless it is Resin's own", async () => {
  using site = await loadSite({
    "resin.conf": `<resin><cluster><host id=""><web-app id="/" root-directory="www">
      <servlet-mapping url-pattern="/hello" servlet-class="test.Helo"/>
      <servlet-mapping url-pattern="*.jsp" servlet-class="com.caucho.jsp.JspServlet"/>
    </web-app></host></cluster></resin>`,
    "www/WEB-INF/classes/test/Hello.ts": "",
  });
  expect(site.problems()).toEqual([expect.stringMatching(/^resin.conf:2: warning: .*no script for test\.Helo.*501/)]);
});
