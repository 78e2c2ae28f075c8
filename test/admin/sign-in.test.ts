import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { applicationXml, pageXml } from "../application/support.ts";
import { assemblyZip, webApps } from "../support/assemblies.ts";
import { lacksBrowser, startBrowser } from "../support/browser.ts";
import { zipOf } from "../support/files.ts";
import { addUsers, PASSWORD, startAdmin, twoAccounts, withUsers } from "./support.ts";

const guard = (pattern, role) =>
  `<security-constraint><web-resource-collection url-pattern="${pattern}"/><auth-constraint role-name="${role}"/></security-constraint>`;
const formLogin = (login, error) =>
  `<login-config auth-method="FORM"><form-login-config form-login-page="${login}" form-error-page="${error}"/></login-config>`;
const WHO = `<servlet-mapping url-pattern="*.who" servlet-class="Who"/>`;

const CONF = `<caucho.com><http-server>
  <host id="" account="acme">
    <web-app id="/" root-directory="docs" account="zenith">
      ${guard("/detour/*", "staff")}<resin:Forward regexp="^/detour/" target="/basic/private/a.txt"/>
    </web-app>
    <web-app id="/basic" root-directory="docs">
      ${guard("/private/*", "staff")}${guard("/any/*", "*")}${guard("/dev/*", "DEVELOPER")}${WHO}
      <login-config auth-method="BASIC" realm-name="Reports"/>
    </web-app>
    <web-app id="/form" archive-path="form.war"/>
    <web-app id="/jsp" root-directory="docs">${guard("/*", "staff")}${formLogin("/login.jsp", "/error.jsp")}</web-app>
    <web-app id="/script" root-directory="docs">${guard("/private/*", "staff")}${formLogin("/in.who", "/in.who?failed")}${WHO}</web-app>
  </host>
  <host id="zenith.test" account="zenith"><web-app id="/form" archive-path="form.war"/></host>
  <host id="mixed.test" resource-root="resource-root"><web-app id="/" account="zenith">${guard("/*", "staff")}</web-app></host>
  <host id="hosted.test" resource-root="resource-root" mode="hosted"><web-app id="/">${guard("/*", "staff")}</web-app></host>
</http-server></caucho.com>`;

const DOCUMENTS = {
  "index.html": "home",
  "private/a.txt": "secret",
  "any/a.txt": "secret",
  "dev/a.txt": "secret",
  "login.jsp": "<% source %>",
  "WEB-INF/classes/Who.ts": `export default { fetch: ({ headers }, env, { user }) =>
    Response.json({ user, cookie: headers.get("cookie"), authorization: headers.get("authorization") }) };`,
};

const folder = twoAccounts({
  "resin.conf": CONF,
  "resource-root/homes/acme/web-apps.xml": webApps(["/shop", "site", "shop"], ["/who", "who", "who"]),
  "resource-root/homes/acme/who-1.zip": assemblyZip(
    "who-1",
    {
      "apps/who/application.xml": applicationXml(),
      "apps/who/main.xml": pageXml({
        body: '[$session.getRequest().getRemoteUser() $session.getRequest().isUserInRole("staff")]',
      }),
    },
    { imports: ["com-dynamide-lib,1,1+"] },
  ),
  ...Object.fromEntries(Object.entries(DOCUMENTS).map(([name, text]) => [`docs/${name}`, text])),
  "form.war": zipOf({
    ...DOCUMENTS,
    "WEB-INF/in.html": "our login page",
    "failed.html": "our error page",
    "WEB-INF/web.xml": `<web-app>${guard("/private/*", "staff")}${formLogin("/WEB-INF/in.html", "/failed.html")}${WHO}</web-app>`,
  }),
});
const start = (...args) => startAdmin(folder, ["--conf", "resin.conf", ...args]);
let server = null;

beforeAll(async () => {
  const roles = { ann: "staff@acme", bob: "LOCAL_ADMIN@acme", zed: "staff@zenith LOCAL_ADMIN@zenith", op: "staff" };
  await addUsers(folder, { ...roles, root: "ROOT_ADMIN", both: "staff@acme staff@zenith" });
  server = await start();
});
afterAll(() => server.stop());

const basic = (name, password = PASSWORD) => ({
  authorization: `Basic ${Buffer.from(`${name}:${password}`).toBase64()}`,
});
const cookiesOf = ({ headers }) => (headers["set-cookie"] ?? []).map((it) => it.split(";")[0]).join("; ");

function post(path, fields = {}, { headers = {}, host = undefined } = {}) {
  const type = { "content-type": "application/x-www-form-urlencoded" };
  return server.get(path, {
    method: "POST",
    host,
    headers: { ...type, ...headers },
    body: String(new URLSearchParams(fields)),
  });
}

async function signedIn(name, options = {}) {
  return {
    cookie: cookiesOf(await post("/form/j_security_check", { j_username: name, j_password: PASSWORD }, options)),
  };
}

describe("Basic", () => {
  test("a visitor is challenged, also after another was let in", async () => {
    const allowed = await server.get("/basic/private/a.txt", { headers: basic("Ann") });
    expect(allowed).toMatchObject({ text: "secret", headers: { "cache-control": "private, no-cache" } });
    for (const headers of [{}, basic("ann", "wrong"), basic("nobody"), { authorization: "Basic !" }]) {
      const challenge = { "www-authenticate": 'Basic realm="Reports", charset="UTF-8"' };
      expect(await server.get("/basic/private/a.txt", { headers })).toMatchObject({ status: 401, headers: challenge });
    }
  });

  test.each([
    ["localhost", "/basic/private/a.txt", "ann both"],
    ["localhost", "/basic/any/a.txt", "ann bob root both"],
    ["localhost", "/basic/dev/a.txt", "bob root"],
    ["localhost", "/detour/", "both"],
    ["hosted.test", "/acme/shop/", "ann op both"],
    ["hosted.test", "/zenith/vault/", "zed op both"],
  ])("%s%s lets in %s, and forbids the rest", async (host, path, admitted) => {
    for (const name of ["ann", "bob", "zed", "op", "root", "both"]) {
      const { status } = await server.get(path, { host, headers: basic(name) });
      expect([name, status]).toEqual([name, admitted.split(" ").includes(name) ? 200 : 403]);
    }
  });

  test("a script sees the user and this account's roles, but not the password", async () => {
    for (const path of ["/basic/private/x.who", "/basic/open.who"]) {
      const seen = JSON.parse((await server.get(path, { headers: basic("both") })).text);
      expect(seen).toEqual({ user: { name: "both", roles: ["staff"] }, cookie: null, authorization: null });
    }
  });

  test("an application's page sees the user", async () => {
    expect((await server.get("/acme/who", { host: "hosted.test", headers: basic("ann") })).text).toContain(
      "[ann true]",
    );
  });

  test("a web-app's users cannot explain another account's mount behind it", async () => {
    const { spy } = await addUsers(folder, { spy: "USER@zenith" });
    const explain = async (path) => (await server.call(spy, `GET /explain?url=http://mixed.test${path}`)).status;
    expect([await explain("/vault/"), await explain("/shop/")]).toEqual([200, 403]);
  });

  test("guessing ends in a 429 that says when to come back", async () => {
    const guess = (index) => server.get("/basic/private/a.txt", { headers: basic("target", `guess ${index}`) });
    const refused = (await Promise.all(Array.from({ length: 12 }, (_, index) => guess(index)))).filter(
      (it) => it.status === 429,
    );
    expect(refused.map(({ headers }) => Number(headers["retry-after"]) > 0)).toEqual([true, true]);
  });
});

describe("a form", () => {
  test("the visitor gets the login page, then the error page, then what was first asked for", async () => {
    const asked = await server.get("/form/private/a.txt?x=1%262");
    expect(asked).toMatchObject({ status: 401, text: "our login page", headers: { "cache-control": "no-store" } });
    const image = await server.get("/form/private/logo.png", { headers: { accept: "image/*", referer: server.url } });
    expect(cookiesOf(image)).toBe("");
    const send = (j_password) =>
      post(
        "/form/private/j_security_check",
        { j_username: "ann", j_password },
        { headers: { cookie: cookiesOf(asked) } },
      );
    expect(await send("wrong")).toMatchObject({ status: 401, text: "our error page" });
    const done = await send(PASSWORD);
    expect(done).toMatchObject({ status: 303, headers: { location: "/form/private/a.txt?x=1%262" } });
    expect(done.headers["set-cookie"][0]).toContain("HttpOnly; SameSite=Lax");
    expect((await server.get(done.headers.location, { headers: { cookie: cookiesOf(done) } })).text).toBe("secret");
  });

  test.each(["//evil.test/form/", "https://evil.test/form/", "/\\evil.test/form/", "/form/../basic/"])(
    "j_uri cannot lead to %s",
    async (j_uri) => {
      const { headers } = await post("/form/j_security_check", { j_username: "ann", j_password: PASSWORD, j_uri });
      expect(headers.location).toBe("/form/");
    },
  );

  test("another site cannot sign a visitor in or out", async () => {
    const headers = { ...(await signedIn("ann")), origin: "http://evil.test" };
    expect(await signedIn("ann", { headers })).toEqual({ cookie: "" });
    expect((await post("/form/j_security_logout", {}, { headers })).status).toBe(403);
    expect((await server.get("/form/private/a.txt", { headers })).status).toBe(200);
  });

  test("another account's user is forbidden, and unknown to the open pages", async () => {
    const headers = await signedIn("zed");
    expect((await server.get("/form/private/a.txt", { headers })).status).toBe(403);
    expect(JSON.parse((await server.get("/form/open.who", { headers })).text).user).toBeNull();
  });

  test("a cookie is worthless on another host, even under that host's cookie name", async () => {
    const there = (await signedIn("both", { host: "zenith.test" })).cookie;
    const ticket = /=([^;]+)/.exec((await signedIn("both")).cookie)[1];
    const get = async (cookie) =>
      (await server.get("/form/private/a.txt", { host: "zenith.test", headers: { cookie } })).status;
    expect([await get(there), await get(there.replace(/=[^;]+/, `=${ticket}`))]).toEqual([200, 401]);
  });

  test("scripts see who signed in, and no web-app sees the cookie", async () => {
    const headers = { cookie: `a=1; ${(await signedIn("ann")).cookie}; b=2` };
    const seen = async (path) => JSON.parse((await server.get(path, { headers })).text);
    expect(await seen("/form/open.who")).toMatchObject({ user: { name: "ann" }, cookie: "a=1; b=2" });
    expect(await seen("/basic/open.who")).toMatchObject({ user: null, cookie: "a=1; b=2" });
  });

  test("a sign-in holds in other processes, until a sign-out, a new password or a removal ends it", async () => {
    await addUsers(folder, { cat: "staff@acme", dan: "staff@acme", eve: "staff@acme" });
    const cookies = [];
    for (const name of ["ann", "ann", "cat", "dan", "eve"]) cookies.push(await signedIn(name));
    await using other = await start("--workers", "2");
    const statuses = () =>
      Promise.all(cookies.map(async (headers) => (await other.get("/form/private/a.txt", { headers })).status));
    expect(await statuses()).toEqual([200, 200, 200, 200, 200]);
    expect((await post("/form/j_security_logout", {}, { headers: cookies[1] })).status).toBe(303);
    await withUsers(folder, async (users) => {
      await users.setPassword("cat", PASSWORD);
      await users.remove("dan");
      await users.changeRoles("eve", { grant: [], revoke: [{ role: "staff", account: "acme" }] });
    });
    expect(await statuses()).toEqual([200, 401, 401, 401, 403]);
  });

  test("a login page that is a script is redirected to", async () => {
    expect((await server.get("/script/private/a.txt")).headers.location).toBe("/script/in.who");
    const failed = await post("/script/j_security_check", { j_username: "ann", j_password: "wrong" });
    expect(failed.headers.location).toBe("/script/in.who?failed");
  });

  test.skipIf(lacksBrowser())("a built-in page stands in for a JSP, from signing in to signing out", async () => {
    await using browser = await startBrowser();
    const page = await browser.newPage();
    await page.goto(`${server.url}/jsp/private/a.txt`);
    const send = async (password) => {
      await page.getByLabel("Name").fill("ann");
      await page.getByLabel("Password").fill(password);
      await page.getByRole("button").click();
    };
    await send("wrong");
    expect(await page.getByRole("alert").textContent()).toContain("is wrong");
    await send(PASSWORD);
    await page.getByText("secret").waitFor();
    await page.goto(`${server.url}/jsp/j_security_logout`);
    await page.getByRole("button", { name: "Sign out" }).click();
    await page.getByLabel("Password").waitFor();
    expect(page.faults.filter((it) => !/status of 40[14]/.test(it))).toEqual([]);
  });
});
