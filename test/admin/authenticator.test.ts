import { afterEach, beforeEach, expect, mock, setSystemTime, spyOn, test } from "bun:test";
import { Authenticator, TICKET_LIFE } from "../../src/admin/users/authenticator.ts";
import { SqliteUserStore } from "../../src/admin/users/sqlite-store.ts";
import { StoredUsers } from "../../src/admin/users/stored-users.ts";
import { Throttle } from "../../src/admin/users/throttle.ts";
import { tempTree } from "../support/files.ts";
import { PASSWORD } from "./support.ts";

let store = null;
let users = null;
let authenticator = null;

beforeEach(async () => {
  setSystemTime(new Date("2030-01-01"));
  store = new SqliteUserStore(tempTree());
  users = new StoredUsers(store);
  authenticator = new Authenticator(store, () => {});
  await users.add({ name: "ann", password: PASSWORD, roles: [{ role: "USER" }] });
});

afterEach(async () => {
  setSystemTime();
  mock.restore();
  await store.close();
});

const later = (milliseconds) => setSystemTime(Date.now() + milliseconds);
const attempt = (password, address = "192.0.2.1", name = "ann") =>
  authenticator.byPassword(name, password, address).then(
    (user) => user?.name ?? "wrong",
    (error) => error.status,
  );
const counts = (results) =>
  Object.fromEntries([...Map.groupBy(results, String)].map(([key, all]) => [key, all.length]));

test("a password that was right is hashed once, however many requests bring it, until it changes", async () => {
  const verify = spyOn(Bun.password, "verify");
  const burst = await Promise.all(Array.from({ length: 30 }, () => attempt(PASSWORD)));
  expect(counts([...burst, await attempt(PASSWORD)])).toEqual({ ann: 31 });
  expect(verify).toHaveBeenCalledTimes(1);
  await users.setPassword("ann", "another password");
  expect(await attempt(PASSWORD)).toBe("wrong");
});

test("guesses sent at once are throttled too, and a remembered password is no way around it", async () => {
  await attempt(PASSWORD);
  const guesses = await Promise.all(Array.from({ length: 40 }, (_, index) => attempt(`guess ${index}`)));
  expect(counts(guesses)).toEqual({ wrong: 10, 429: 30 });
  expect(await attempt(PASSWORD)).toBe(429);
  expect(await attempt(PASSWORD, "192.0.2.2")).toBe("ann");
  later(60_000);
  expect(await attempt(PASSWORD)).toBe("ann");
});

test("a flood from many addresses is hashed one at a time, and the excess is turned away", async () => {
  let [running, most] = [0, 0];
  spyOn(Bun.password, "hash").mockImplementation(async () => {
    most = Math.max(most, ++running);
    await Bun.sleep(1);
    running--;
  });
  const flood = await Promise.all(Array.from({ length: 100 }, (_, it) => attempt("guess", `192.0.2.${it}`, `n${it}`)));
  expect({ most, ...counts(flood) }).toEqual({ most: 1, wrong: 64, 503: 36 });
});

test("guessing from everywhere does not lock a user out of where they have signed in before", () => {
  const throttle = new Throttle();
  throttle.charge("ann", "198.51.100.1")();
  for (let index = 0; index < 100; index++) throttle.charge("ann", `192.0.2.${index}`);
  expect(() => throttle.admit("ann", "192.0.2.200")).toThrow("try again in 60 s");
  expect(() => throttle.admit("ann", "198.51.100.1")).not.toThrow();
});

test("one network cannot try every name, even with all of an IPv6 block", () => {
  const throttle = new Throttle();
  for (let index = 0; index < 50; index++) throttle.charge(`name${index}`, `2001:db8::${index}:1`);
  expect(() => throttle.admit("another", "2001:0db8:0:0:ffff::1")).toThrow("Too many");
  expect(() => throttle.admit("another", "2001:db8:0:1::1")).not.toThrow();
});

test("a ticket counts only where it was issued, unaltered, and for its time", async () => {
  const ticket = authenticator.issueTicket(await store.get("ann"), "here");
  expect((await new Authenticator(store, () => {}).byTicket(ticket, "here")).name).toBe("ann");
  expect(await authenticator.byTicket(ticket, "there")).toBeUndefined();
  expect(await authenticator.byTicket(ticket.replace(/\.1/, ".9"), "here")).toBeUndefined();
  later(TICKET_LIFE);
  expect(await authenticator.byTicket(ticket, "here")).toBeUndefined();
});

test("a new user of an old name inherits neither tickets nor tokens", async () => {
  const ticket = authenticator.issueTicket(await store.get("ann"), "here");
  const { token } = await users.createToken("ann", {});
  await users.remove("ann");
  await users.add({ name: "ann", password: PASSWORD, roles: [{ role: "USER" }] });
  expect([await authenticator.byTicket(ticket, "here"), await authenticator.byToken(token)]).toEqual([
    undefined,
    undefined,
  ]);
});

test("a token ends after its days", async () => {
  const { token } = await users.createToken("ann", { days: 1 });
  expect((await authenticator.byToken(token)).name).toBe("ann");
  later(86_400_000);
  expect(await authenticator.byToken(token)).toBeUndefined();
});
