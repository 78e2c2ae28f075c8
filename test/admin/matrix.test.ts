import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { assemblyZip, manifest, webApps } from "../support/assemblies.ts";
import { addUsers, PASSWORD, STAFF, siteZip, startAdmin, twoAccounts } from "./support.ts";

const BROKEN_PAGE = {
  "apps/site/application.xml": "<application><pages><page name='a' default='true'/></pages></application>",
};

const folder = twoAccounts({
  "resource-root/homes/acme/draft-1/assembly.xml": manifest("draft-1"),
  "resource-root/homes/acme/assemblies/torn.zip": "not a zip",
  "resource-root/homes/acme/assemblies/faulty-1.zip": siteZip("faulty-1", "/faulty", { files: BROKEN_PAGE }),
  "resource-root/homes/acme/assemblies/lib-1.zip": assemblyZip("lib-1"),
  "resource-root/homes/acme/assemblies/spare-1.zip": assemblyZip("spare-1"),
  "resource-root/homes/acme/web-apps.xml": webApps(
    ["/shop", "site", "shop"],
    ["/faulty", "site", "faulty"],
    ["/both", "site", "shop"],
  ),
  "resource-root/homes/zenith/hushdraft-1/assembly.xml": manifest("hushdraft-1"),
  "resource-root/homes/zenith/assemblies/hushtorn.zip": "not a zip",
  "resource-root/homes/zenith/assemblies/hushfaulty-1.zip": siteZip("hushfaulty-1", "/hushfaulty", {
    files: BROKEN_PAGE,
  }),
  "resource-root/homes/zenith/web-apps.xml": webApps(
    ["/vault", "site", "hush-1"],
    ["/hushfaulty", "site", "hushfaulty"],
    ["/both", "site", "hush-1"],
  ),
  "resource-root/homes/dynamide/assemblies/hushide-1.zip": siteZip("hushide-1", "/hushide", { imports: ["lib,1,1+"] }),
  "resource-root/homes/dynamide/web-apps.xml": webApps(["/hushide", "site", "hushide"]),
});
let server = null;
let tokens = null;
const errorIds = {};

beforeAll(async () => {
  tokens = await addUsers(folder, { ...STAFF, mover: "DEVELOPER@acme LOCAL_ADMIN@qa" }, { password: null });
  server = await startAdmin(folder);
  for (const [account, path] of [
    ["acme", "/faulty/"],
    ["zenith", "/hushfaulty/"],
  ]) {
    await server.get(path);
    errorIds[account] = (await server.call(tokens.root, "GET /errors")).json.find((it) => it.account === account).id;
  }
  await server.call(tokens.rival, "POST /deploy?account=zenith", siteZip("hushmore-1", "/hushmore"));
});
afterAll(() => server.stop());

/** Everyone who is not in `allowed` gets a 403, and a caller with no token a 401. */
async function expectOnly(allowed, route, body) {
  const statuses = { nobody: (await server.call("", route, body)).status };
  const expected = { nobody: 401 };
  for (const [name, token] of Object.entries(tokens)) {
    statuses[name] = (await server.call(token, route, body)).status;
    expected[name] = allowed.split(" ").includes(name) ? 200 : 403;
  }
  expect(statuses).toEqual(expected);
}

const ANY_USER = "root admin dev reader rival mover";
const ACME_USER = "root admin dev reader mover";
const ACME_DEVELOPER = "root admin dev mover";

describe.each([
  ["the global file", "", ANY_USER, "root"],
  ["acme's home file", "account=acme", ACME_USER, "root admin"],
  ["acme's assembly file", "account=acme&assembly=draft-1", ACME_USER, ACME_DEVELOPER],
  ["zenith's home file", "account=zenith", "root rival", "root rival"],
  ["zenith's assembly file", "account=zenith&assembly=hushdraft-1", "root rival", "root rival"],
])("%s", (_, query, readers, writers) => {
  test(`is read by ${readers}`, () => expectOnly(readers, `GET /mappings?${query}`));

  test(`is written by ${writers}`, async () => {
    const read = async () => (await server.call(tokens.root, `GET /mappings?${query}`)).json;
    for (const [name, token] of Object.entries(tokens)) {
      const { text, revision } = await read();
      const edited = `${text || webApps()}<!-- ${name} -->\n`;
      const { status } = await server.call(token, `PUT /mappings?${query}`, { text: edited, baseRevision: revision });
      const expected = writers.split(" ").includes(name) ? [200, edited] : [403, text];
      expect([name, status, (await read()).text]).toEqual([name, ...expected]);
    }
  });
});

test.each([
  ["GET /releases", ANY_USER],
  ["GET /releases?shared=true", ANY_USER],
  ["GET /releases?account=acme", ACME_USER],
  ["GET /releases?account=acme&shared=true", ACME_USER],
  ["GET /releases?account=absent", "root"],
  ["GET /audit", ANY_USER],
  ["GET /audit?account=zenith", "root rival"],
  ["GET /hosts", ANY_USER],
  ["GET /problems", ANY_USER],
  ["GET /errors", `${ACME_DEVELOPER} rival`],
  ["GET /explain?url=/shop/", ACME_USER],
  ["GET /explain?url=/~zenith/vault/missing", "root rival"],
  ["GET /explain?url=/unmapped", "root"],
])("%s is for %s", (route, allowed) => expectOnly(allowed, route));

const DRY = "dryRun=true&skipTests=true";

test.each(
  [
    ["a build that changes no mapping", `POST /deploy?account=acme&${DRY}`, siteZip("shop-3", "/shop"), ACME_DEVELOPER],
    ["a deploy with a new URI", `POST /deploy?account=acme&${DRY}`, siteZip("blog-1", "/blog"), "root admin"],
    ["a global deploy", `POST /deploy?account=acme&global=true&${DRY}`, siteZip("blog-1", "/blog"), "root"],
    ["a shared deploy", `POST /deploy?shared=true&${DRY}`, assemblyZip("theme-3"), "root"],
    ["a shared deploy for an account", `POST /deploy?shared=true&account=acme&${DRY}`, assemblyZip("theme-3"), "root"],
    ["a deploy to a new account", `POST /deploy?account=fresh&${DRY}`, assemblyZip("lib-1"), "root"],
    ["a promotion to qa", "POST /promote", { assembly: "spare", from: "acme", to: "qa" }, "root mover"],
    ["a promotion out of zenith", "POST /promote", { assembly: "hushdraft", from: "zenith", to: "acme" }, "root"],
    ["a rollback", "POST /rollback", { basename: "shop", account: "acme", skipTests: true }, ACME_DEVELOPER],
    [
      "a shared rollback",
      "POST /rollback",
      { basename: "theme", shared: true, account: "acme", skipTests: true },
      "root",
    ],
    ["undeploying a library", "POST /undeploy", { assembly: "spare", account: "acme" }, ACME_DEVELOPER],
    ["undeploying a mapped site", "POST /undeploy", { assembly: "shop", account: "acme" }, "root admin"],
    ["undeploying a shared build", "POST /undeploy", { assembly: "theme-1", shared: true }, "root"],
    ["pruning a home", "POST /prune", { account: "acme" }, ACME_DEVELOPER],
    ["pruning the root", "POST /prune", {}, "root"],
  ].map(([what, route, body, allowed]) => [what, allowed, route, body]),
)("%s is for %s", (_, allowed, route, body) =>
  expectOnly(allowed, route, body instanceof Uint8Array ? body : { ...body, dryRun: true }),
);

describe("an account is shown nothing of another's", () => {
  const OTHERS = /zenith|hush|homes\/dynamide|dynamide\//;

  test.each(["/releases", "/audit", "/hosts", "/problems", "/errors", "/users", "/session"])("in %s", async (path) => {
    expect((await server.call(tokens.root, `GET ${path}`)).text).toMatch(OTHERS);
    const { text } = await server.call(tokens.admin, `GET ${path}`);
    expect(text).toContain("acme");
    expect(text).not.toMatch(OTHERS);
    expect(text).not.toContain(folder);
  });

  test("though both sides of a conflict hear of it", async () => {
    for (const name of ["admin", "rival"]) {
      expect((await server.call(tokens[name], "GET /problems")).text).toMatch(/\/both is claimed .*another account/);
    }
  });

  test("by an error's id", async () => {
    const get = async (account) => (await server.call(tokens.dev, `GET /errors/${errorIds[account]}`)).status;
    expect([await get("acme"), await get("zenith")]).toEqual([200, 404]);
  });

  test.each([
    ["a URI that is taken", `POST /deploy?account=acme&${DRY}`, siteZip("grab-1", "/vault"), 409],
    ["a library that is imported", "POST /undeploy", { assembly: "lib", account: "acme", dryRun: true }, 409],
    ["a library that moves an importer", `POST /deploy?account=acme&${DRY}`, assemblyZip("lib-2"), 200],
  ])("in the reply about %s", async (_, route, body, status) => {
    expect((await server.call(tokens.root, route, body)).text).toMatch(OTHERS);
    const reply = await server.call(tokens.admin, route, body);
    expect(reply).toMatchObject({ status, text: expect.not.stringMatching(OTHERS) });
  });
});

describe("users", () => {
  const grant = (role, account) => [{ role, account }];

  test.each([
    ["LOCAL_ADMIN", "acme", "root admin"],
    ["staff", "zenith", "root rival"],
    ["staff", undefined, "root"],
    ["ROOT_ADMIN", undefined, "root"],
  ])("a user with %s in %s is added by %s", async (role, account, allowed) => {
    for (const [name, token] of Object.entries(tokens)) {
      const { status } = await server.call(token, "POST /users", { name: "new", roles: grant(role, account) });
      const wasAdded = (await server.call(tokens.root, "DELETE /users/new")).status === 204;
      expect([name, status, wasAdded]).toEqual([
        name,
        ...(allowed.split(" ").includes(name) ? [200, true] : [403, false]),
      ]);
    }
  });

  test.each([
    ["admin", "reader", "allowed"],
    ["admin", "mover", 403],
    ["admin", "rival", 404],
    ["admin", "root", 404],
    ["dev", "reader", 404],
    ["reader", "reader", "allowed"],
    ["root", "rival", "allowed"],
  ])("%s on the password and tokens of %s: %s", async (caller, name, expected) => {
    const call = (method, path, body) => server.call(tokens[caller], `${method} /users/${name}${path}`, body);
    const { id } = (await server.call(tokens.root, `POST /users/${name}/tokens`, {})).json;
    const replies = [
      await call("PUT", "/password", { password: PASSWORD }),
      await call("POST", "/tokens", {}),
      await call("GET", "/tokens"),
      await call("DELETE", `/tokens/${id}`),
      ...(expected === "allowed" ? [] : [await call("DELETE", "")]),
    ];
    expect([...new Set(replies.map(({ status }) => (status < 300 ? "allowed" : status)))]).toEqual([expected]);
  });

  test("nobody raises themselves, or reaches beyond their account", async () => {
    const change = async (caller, name, body) =>
      (await server.call(tokens[caller], `PATCH /users/${name}/roles`, body)).status;
    expect(await change("dev", "dev", { grant: grant("LOCAL_ADMIN", "acme") })).toBe(403);
    expect(await change("admin", "admin", { grant: grant("ROOT_ADMIN") })).toBe(403);
    expect(await change("admin", "admin", { grant: grant("USER", "zenith") })).toBe(403);
    expect(await change("admin", "mover", { revoke: grant("LOCAL_ADMIN", "qa") })).toBe(403);
    expect(await change("admin", "rival", { grant: grant("USER", "acme") })).toBe(404);
    expect(await change("admin", "mover", { grant: grant("staff", "acme") })).toBe(200);
    expect((await server.call(tokens.admin, "GET /users")).text).not.toContain('"qa"');
  });
});
