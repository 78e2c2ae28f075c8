import { expect, test } from "bun:test";
import { readDatabaseUrl } from "../../src/data/database-url.ts";
import { grantOf } from "./support.ts";

test.each([
  ["jdbc:mysql://localhost:3306/test", { dialect: "mysql", hostname: "localhost", port: 3306, database: "test" }],
  ["jdbc:mariadb://db.test/a?user=u&password=p%40&useSSL=false", { username: "u", password: "p@", tls: "disable" }],
  ["jdbc:mysql://db.test/a?sslMode=VERIFY_IDENTITY", { tls: "verify-full" }],
  ["jdbc:postgresql:shop", { dialect: "postgresql", hostname: "localhost", port: 5432, database: "shop" }],
  ["jdbc:postgresql://db.test/a?ssl=true&currentSchema=s", { tls: "verify-full", schema: "s" }],
  ["postgres://u:p%2F@[::1]:6432/a?sslmode=require", { hostname: "::1", port: 6432, password: "p/", tls: "require" }],
  [" jdbc:sqlite:data/a.db\n", { dialect: "sqlite", path: "/etc/copal/data/a.db" }],
  ["sqlite:///var/a.db", { path: "/var/a.db" }],
  ["jdbc:sqlite:", { path: "" }],
])("%s is understood", (url, address) => {
  expect(readDatabaseUrl(grantOf(url))).toMatchObject(address);
});

test("the user and password of a grant beat those in its URL", () => {
  const grant = grantOf("postgres://a:b@db.test/x", { user: "c", password: "d" });
  expect(readDatabaseUrl(grant)).toMatchObject({ username: "c", password: "d" });
});

test.each([
  ["jdbc:oracle:thin:scott/tiger@db.test", "must start with"],
  ["mysql://u:tiger@db.test:port/a", "is not of the form"],
  ["postgres://u:tiger@a.test,b.test/a", "is not of the form"],
  ["postgres://u:tiger@db.test/a?sslmode=maybe", "unknown sslmode"],
  ["sqlite::memory:", "in memory"],
])("%s is refused without being quoted", (url, cause) => {
  const read = () => readDatabaseUrl(grantOf(url));
  expect(read).toThrow(cause);
  expect(read).not.toThrow("tiger");
});
