import { Database } from "bun:sqlite";
import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempTree } from "../support/files.ts";
import { COPAL, copal, until } from "../support/server.ts";
import { addUsers, PASSWORD, startAdmin, twoAccounts, withUsers } from "./support.ts";

const passwordHashOf = (cwd, name) => withUsers(cwd, async (_, store) => (await store.get(name)).passwordHash);

describe.each(["the state directory", "a server"])("on %s", (target) => {
  test("a user is added, given roles and tokens, and removed", async () => {
    const folder = twoAccounts();
    const { root } = await addUsers(folder, { root: "ROOT_ADMIN" });
    await using server = await startAdmin(folder);
    const where =
      target === "a server" ? { env: { COPAL_SERVER: server.adminUrl, COPAL_TOKEN: root } } : { cwd: folder };
    const user = (line, stdin) => copal(["user", ...line.split(" ")], { ...where, stdin });
    const signIn = async (password) => (await server.call("", "POST /session", { name: "zoë", password })).status;

    const added = await user("add Zoë --role DEVELOPER,staff --account acme", `${PASSWORD}\r\n`);
    expect(added).toMatchObject({ status: 0, stdout: "Added zoë: DEVELOPER in acme, staff in acme\n" });
    expect(await signIn(PASSWORD)).toBe(200);
    expect(await user("add ZOË", PASSWORD)).toMatchObject({ status: 1, stderr: "copal: The name zoë is taken\n" });
    const changed = await user("roles zoë --grant LOCAL_ADMIN --revoke staff,DEVELOPER --account acme");
    expect(changed.stdout).toBe("zoë: LOCAL_ADMIN in acme\n");
    expect((await user("list --account acme")).stdout).toBe(
      "NAME  PASSWORD  ROLES\nzoë   yes       LOCAL_ADMIN in acme\n",
    );

    const token = (await user("token create zoë --label ci --days 7")).stdout.trim();
    await user("passwd zoë", "another password");
    expect([await signIn(PASSWORD), await signIn("another password")]).toEqual([401, 200]);
    expect((await server.call(token, "GET /session")).json.name).toBe("zoë");
    const [listed] = JSON.parse((await user("token list zoë --json")).stdout);
    expect(Object.keys(listed)).toEqual(["id", "label", "createdAt", "expiresAt"]);
    expect(Date.parse(listed.expiresAt) - Date.parse(listed.createdAt)).toBe(7 * 86_400_000);
    expect((await user("token revoke zoë ..")).stderr).toContain("has no token");
    expect((await user(`token revoke zoë ${listed.id}`)).status).toBe(0);
    expect((await server.call(token, "GET /session")).status).toBe(401);

    expect((await user("remove zoë")).status).toBe(0);
    expect(await user("remove zoë")).toMatchObject({ status: 1, stderr: 'copal: There is no user "zoë"\n' });
  });
});

test.each([
  ["add ann", "short", 1, "A password needs 8 to 1024 characters"],
  ["add ann", "", 2, "No password was given"],
  ["add ann", Buffer.from("pässwörd", "latin1"), 1, "not UTF-8"],
  ["add a:b", PASSWORD, 1, "cannot be a user's name"],
  ["add ann --role DEVELOPER", PASSWORD, 1, "DEVELOPER is a role in an account"],
  ["add ann --role ROOT_ADMIN --account acme", PASSWORD, 1, "a role of the whole server"],
  ["add ann --role root-admin", PASSWORD, 1, "Did you mean ROOT_ADMIN?"],
  ["add ann --account ../x", PASSWORD, 1, "cannot be an account's name"],
  ["passwd ann", PASSWORD, 1, 'There is no user "ann"'],
  ["ad ann", "", 2, 'Did you mean "add"'],
  ["token revoke ann", "", 2, "copal user token revoke NAME ID"],
  ["remove ann --account acme", "", 2, "--account does not go with"],
  ["list --server http://127.0.0.1:1", "", 2, "needs COPAL_TOKEN"],
  ["list --server http://127.0.0.1:1 --token t --state s", "", 2, "--server or --state, not both"],
])("copal user %s is refused, and creates nothing", async (line, stdin, status, message) => {
  const cwd = tempTree();
  const result = await copal(["user", ...line.split(" ")], { cwd, stdin });
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd)).toEqual([]);
});

test("a flag that names a state directory beats a server in the environment", async () => {
  const env = { COPAL_SERVER: "not even a URL", COPAL_TOKEN: "t" };
  expect(await copal(["user", "list", "--state", "here"], { env })).toMatchObject({ status: 0, stdout: "No users\n" });
});

test("a terminal is asked twice, and shown nothing of the password", async () => {
  const cwd = tempTree();
  let screen = "";
  const terminal = { data: (_, bytes) => (screen += Buffer.from(bytes)) };
  const child = Bun.spawn([...COPAL, "user", "add", "ann"], { cwd, terminal });
  for (const prompt of ["New password for ann: ", "Again: "]) {
    await until(() => screen.includes(prompt));
    child.terminal.write(`${PASSWORD}x\x7f\r`);
  }
  expect(await child.exited).toBe(0);
  expect(screen).not.toContain("horse");
  expect(await Bun.password.verify(PASSWORD, await passwordHashOf(cwd, "ann"))).toBe(true);
});

test("the file holds neither password nor token, and only its owner may read it", async () => {
  const cwd = tempTree();
  const { ann } = await addUsers(cwd, { ann: "USER" });
  const file = join(cwd, "state/users.sqlite");
  expect(readFileSync(file, "latin1")).not.toMatch(new RegExp(`${PASSWORD}|${ann.slice(6, 30)}`));
  expect(await passwordHashOf(cwd, "ann")).toStartWith("$argon2id$");
  expect(statSync(file).mode & 0o077).toBe(0);
});

test("users added at the same moment are all kept", async () => {
  const cwd = tempTree();
  const names = ["a", "b", "c", "d"];
  await Promise.all(names.map((name) => copal(["user", "add", name, "--no-password"], { cwd })));
  expect((await withUsers(cwd, (users) => users.list())).map(({ name }) => name)).toEqual(names);
});

test("a newer or damaged file is refused by name, and left alone", async () => {
  const cwd = tempTree({ "state/": "" });
  const file = join(cwd, "state/users.sqlite");
  const database = new Database(file);
  database.run("PRAGMA user_version = 2");
  database.close();
  const add = () => copal(["user", "add", "ann", "--no-password"], { cwd });
  expect((await add()).stderr).toContain(`${file}: Cannot read the users: the format is version 2`);
  writeFileSync(file, "not a database, but long enough to be looked at");
  expect((await add()).stderr).toContain(`${file}: Cannot read the users: file is not a database`);
  expect(readFileSync(file, "utf8")).toStartWith("not a database");
});

test("with no users nobody signs in, and no file is made", async () => {
  const folder = twoAccounts();
  await using server = await startAdmin(folder);
  expect((await server.call("", "POST /session", { name: "admin", password: "admin" })).status).toBe(401);
  expect(existsSync(join(folder, "state/users.sqlite"))).toBe(false);
});
