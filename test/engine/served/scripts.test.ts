import { expect, test } from "bun:test";
import { join } from "node:path";
import { assemblyZip } from "../../support/assemblies.ts";
import { copal } from "../../support/server.ts";
import { answering, home, serveAccounts, servlet } from "./site.ts";

test("an event imports from a library, and has no files, environment or network", async () => {
  const code = `import { total } from "money";
    const absent: string[] = ["process", "Bun", "require", "fetch", "std", "os"].filter((name) => !(name in globalThis));
    event.returnSource(html\`<p>\${event.getQueryParam("name")} \${total(3)} \${absent.length}</p>\`);`;
  await using site = await serveAccounts({
    "root/assemblies/tools.zip": assemblyZip("tools-1", {
      "resources/scripts/money.ts": "export const total = (count: number): string => (count * 4.5).toFixed(2);",
    }),
    ...home(
      "acme",
      { app: answering("typescript", code), files: answering("javascript", 'import "node:fs";') },
      { imports: ["tools,1,1"] },
    ),
  });
  expect((await site.ask("acme", "/app?name=<Ada>")).text).toBe("<p>&lt;Ada&gt; 13.50 6</p>");
  expect(await site.causeOf(await site.ask("acme", "/files"))).toContain('Cannot import "node:fs"');
});

test("a bundled Hono application runs as a servlet, and its source is not served", async () => {
  const { outputs } = await Bun.build({ entrypoints: [join(import.meta.dir, "../hono-app.ts")], target: "browser" });
  const mounted = `import app from "./app.js";
    export default { fetch: (request, env) => app.fetch(new Request(request.url.replace("/servlet", ""), request), env) };`;
  await using site = await serveAccounts({
    ...home("acme", {}),
    "web/WEB-INF/classes/test/app.js": await outputs[0].text(),
    "web/WEB-INF/classes/test/Hello.js": mounted,
  });
  const ask = (path, options = {}) => site.ask("acme", `/servlet${path}`, options);
  const hello = await ask("/hello/Z%C3%BCrich?mark=!");
  expect(hello.text).toBe("Hello, Zürich!");
  expect((await ask("/hello/Z%C3%BCrich?mark=!", { headers: { "if-none-match": hello.headers.etag } })).status).toBe(
    304,
  );
  expect(await ask("/hello/Ada?mark=!", { method: "HEAD" })).toMatchObject({ status: 200, text: "" });
  expect((await ask("/json", { method: "POST", body: "[1]" })).text).toBe('{"got":[1]}');
  const signedIn = await ask("/sign-in", { headers: { authorization: `Basic ${btoa("ada:s3cret")}` } });
  const headers = { authorization: `Bearer ${signedIn.text}`, cookie: signedIn.headers["set-cookie"][0].split(";")[0] };
  expect((await ask("/me", { headers })).text).toBe('["ada",{"sub":"ada"}]');
  expect((await ask("/WEB-INF/classes/test/app.js")).status).toBe(404);
});

test("outbound fetch reaches the hosts that the file allows the account, redirects included", async () => {
  const seen = [];
  const startHost = (name) =>
    Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      fetch({ url }) {
        seen.push(name);
        const next = new URL(url).searchParams.get("next");
        return next ? Response.redirect(next) : new Response(name);
      },
    });
  using first = startHost("first");
  using second = startHost("second");
  using other = startHost("other");
  await using site = await serveAccounts(
    {
      ...home("acme", {}),
      ...home("globex", {}),
      ...servlet("return await fetch(await request.text()).then((reply) => reply.text(), String);"),
    },
    `<outbound account="acme"><host>${first.url.host}</host><host>${second.url.host}</host></outbound>`,
  );
  const fetching = async (account, url) => (await site.ask(account, "/servlet/", { method: "POST", body: url })).text;
  expect(await fetching("acme", `${first.url}?next=${second.url}`)).toBe("second");
  expect(await fetching("acme", `${first.url}?next=${other.url}`)).toContain(`may not fetch from ${other.url.origin}`);
  expect(await fetching("globex", first.url.href)).toContain('"globex" may not fetch');
  expect(seen).toEqual(["first", "second", "first"]);
});

test("a script monitor lets one account import, in serve and in check", async () => {
  const application = { app: { "resources/static/index.html": "" } };
  await using site = await serveAccounts({
    "root/assemblies/theme.zip": assemblyZip(
      "theme-1",
      {
        "resources/css/site.css": "body {}",
        "monitor.ts": 'export default ({ account }): boolean => account === "acme";',
      },
      { extra: "<monitor>monitor.ts</monitor>" },
    ),
    ...home("acme", application, { imports: ["theme,1,1"] }),
    ...home("globex", application, { imports: ["theme,1,1"] }),
  });
  expect((await site.ask("acme", "/app/css/site.css")).text).toBe("body {}");
  expect((await site.ask("globex", "/app/css/site.css")).status).not.toBe(200);
  const { stdout, status } = await copal(["check", "--conf", "resin.conf"], { cwd: site.cwd });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/globex.*monitor/)]);
});

test("a stylesheet reads the search path, and no file beside it", async () => {
  const sheet = (select) => `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    <xsl:param name="file"/><xsl:template match="/"><p><xsl:value-of select="${select}"/></p></xsl:template></xsl:stylesheet>`;
  const code = 'event.returnSource(session.transform("show.xsl", "fruit.xml", { file: event.getQueryParam("file") }));';
  await using site = await serveAccounts({
    "private.xml": "<secret>hidden</secret>",
    ...home("acme", {
      app: {
        ...answering("javascript", code),
        "show.xsl": sheet("concat(/fruit, document($file))"),
        "fruit.xml": "<fruit>pear</fruit>",
        "more.xml": "<more> &amp; fig</more>",
      },
    }),
  });
  const showing = async (file) => (await site.ask("acme", `/app?file=${file}`)).text.trim();
  expect(await showing("more.xml")).toBe("<p>pear &amp; fig</p>");
  for (const file of [join(site.cwd, "private.xml"), `file://${site.cwd}/private.xml`, "../../../../../private.xml"])
    expect(await showing(file)).toBe("<p>pear</p>");
});
