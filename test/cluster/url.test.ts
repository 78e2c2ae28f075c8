import { expect, test } from "bun:test";
import { readClusterUrl } from "../../src/cluster/url.ts";
import { copal } from "../support/server.ts";

test.each([
  ["postgres://u:p%40ss@db.test/shop", "postgres://u:p%40ss@db.test/shop?sslmode=prefer", "db.test:5432/shop"],
  [" postgresql://u@[::1]:6432/s?sslmode=require\n", "postgresql://u@[::1]:6432/s?sslmode=require", "[::1]:6432/s"],
  [
    "jdbc:postgresql://db.test/s?user=u&password=a@b",
    "postgresql://db.test/s?user=u&password=a@b&sslmode=prefer",
    "db.test:5432/s",
  ],
  ["postgres:///s?host=/run/pg&sslmode=disable", "postgres:///s?host=/run/pg&sslmode=disable", "/run/pg:5432/s"],
])("%j is read, and its place holds no password", (text, href, place) => {
  expect(readClusterUrl(text, {})).toEqual({ href, place });
});

test("PostgreSQL's variables fill in what the URL leaves out, since engines do not see them", () => {
  const environment = { PGPASSWORD: "a b&c", PGSSLMODE: "verify-full" };
  expect(readClusterUrl("postgres://u@h/d", environment).href).toBe(
    "postgres://u@h/d?password=a%20b%26c&sslmode=verify-full",
  );
  expect(readClusterUrl("postgres://u:p@h/d?sslmode=disable", environment).href).toBe(
    "postgres://u:p@h/d?sslmode=disable",
  );
});

test.each([
  [["--cluster-url", "mysql://u:hunter2@127.0.0.1/d"]],
  [["--cluster-url", "postgres://u:hunter2%@127.0.0.1/d"]],
  [["--cluster-url", "u:hunter2@127.0.0.1/d"]],
  [["--cluster-url", "postgres://u:hunter2/x@127.0.0.1/d"]],
  [["--cluster-url", "postgres://localhost:1/hunter2@127.0.0.1/d"]],
  [["--cluster-url", "postgres://localhost:1#hunter2@127.0.0.1/d"]],
  [["--cluster-url", "postgres://localhost:1?hunter2@127.0.0.1/d"]],
  [["--cluster-url", "host=127.0.0.1 password=hunter2"]],
  [["--clusterurl=postgres://u:hunter2@127.0.0.1/d"]],
  [["postgres://u:hunter2@127.0.0.1/d"]],
])("serve %j is wrong usage, and the message does not repeat the password", async (args) => {
  const { status, stdout, stderr } = await copal(["serve", ...args]);
  expect([status, stdout + stderr]).toEqual([2, expect.not.stringContaining("hunter2")]);
});
