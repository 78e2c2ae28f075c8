import { Database } from "bun:sqlite";
import { afterEach, describe, expect, test } from "bun:test";
import { join } from "node:path";
import { SQL } from "bun";
import { openSessionStore } from "../../src/data/open-session-store.ts";
import { migrate } from "../../src/data/postgres-schema.ts";
import { freshDatabase, lacksServer, privateServer, queryAt } from "../support/databases.ts";
import { tempTree } from "../support/files.ts";
import { until } from "../support/server.ts";

const KEY = { application: "acme/shop", id: "s1" };
const later = (minutes = 30) => Date.now() + minutes * 60_000;
const opened = [];

function open(options) {
  const lines = [];
  const store = openSessionStore({ account: "acme", log: (...line) => lines.push(line.join(" ")), ...options });
  opened.push(store);
  return Object.assign(store, { lines });
}

afterEach(() => Promise.all(opened.splice(0).map((store) => store.close())));

for (const kind of ["sqlite", "postgres"]) {
  describe.skipIf(kind === "postgres" && lacksServer(kind))(`sessions in ${kind}`, () => {
    const newPlace = async () =>
      kind === "sqlite" ? { stateDirectory: tempTree() } : { clusterUrl: await freshDatabase(kind) };

    test("another process reads what one wrote, and only if it is newer", async () => {
      const place = await newPlace();
      const [one, other] = [open(place), open(place)];
      expect(await one.read(KEY, 0)).toBe("missing");
      expect(await one.write(KEY, 0, '{"a":"é😀\'"}', later())).toBe(1);
      expect(await other.read(KEY, 0)).toEqual({ version: 1, expiresAt: expect.any(Number), record: '{"a":"é😀\'"}' });
      expect(await other.read(KEY, 1)).toBe("current");
      expect(await other.read({ ...KEY, id: "\0" }, 0)).toBe("missing");
      await other.remove(KEY);
      expect(await one.read(KEY, 1)).toBe("missing");
    });

    test("of writers with the same base, exactly one wins", async () => {
      const place = await newPlace();
      const stores = [open(place), open(place), open(place)];
      for (const base of [0, 1]) {
        const results = await Promise.all(stores.map((store, n) => store.write(KEY, base, `by ${n}`, later())));
        expect(results.toSorted()).toEqual([base + 1, "stale", "stale"]);
        expect((await stores[0].read(KEY, 0)).record).toBe(`by ${results.indexOf(base + 1)}`);
      }
    });

    test("accounts and applications do not see each other's sessions", async () => {
      const place = await newPlace();
      const [acme, globex] = [open(place), open({ ...place, account: "globex" })];
      await acme.write(KEY, 0, "secret", later());
      expect(await acme.read({ ...KEY, application: "acme/blog" }, 0)).toBe("missing");
      expect(await globex.read(KEY, 0)).toBe("missing");
      await globex.remove(KEY);
      await globex.sweep(0);
      expect(await acme.read(KEY, 1)).toBe("current");
    });

    test("an expired session is missing, cannot be revived, and gives way to a new one", async () => {
      const store = open(await newPlace());
      await store.write(KEY, 4, "old", later(-1));
      await store.touch(KEY, later());
      expect(await store.read(KEY, 0)).toBe("missing");
      expect(await store.write(KEY, 0, "new", later())).toBe(6);
    });

    test("a sweep removes the expired, and the least recently used beyond an application's cap", async () => {
      const place = await newPlace();
      const store = open(place);
      const minutes = { expired: -1, touched: 1, oldest: 2, newest: 3 };
      for (const [id, time] of Object.entries(minutes)) await store.write({ ...KEY, id }, 0, "x", later(time));
      await store.write({ application: "blog", id: "alone" }, 0, "x", later(1));
      await store.write({ application: "blog", id: "expired too" }, 0, "x", later(-1));
      await store.touch({ ...KEY, id: "touched" }, later(9));
      await store.sweep(2);
      using file = place.stateDirectory && new Database(join(place.stateDirectory, "sessions/acme.sqlite"));
      const rows = file?.query("SELECT id FROM sessions").all();
      const left = rows ?? (await queryAt(place.clusterUrl, "SELECT id FROM copal_sessions"));
      expect(left.map((row) => row.id).sort()).toEqual(["alone", "newest", "touched"]);
    });

    test("a format from a newer release is left alone, with a warning", async () => {
      const place = await newPlace();
      await open(place).write(KEY, 0, "x", later());
      using file = place.stateDirectory && new Database(join(place.stateDirectory, "sessions/acme.sqlite"));
      if (file) file.run("PRAGMA user_version = 99");
      else await queryAt(place.clusterUrl, "UPDATE copal_schema SET version = 99");
      const store = open(place);
      expect(await store.read(KEY, 0)).toBe("unavailable");
      expect(store.lines).toEqual([expect.stringMatching(/^WARNING .*version 99/)]);
    });
  });
}

test("a state directory that cannot be written gives one warning", async () => {
  const store = open({ stateDirectory: join(tempTree({ file: "" }), "file") });
  expect(await store.write(KEY, 0, "x", later())).toBe("unavailable");
  await Bun.sleep(1100);
  expect(await store.read(KEY, 0)).toBe("unavailable");
  expect(store.lines).toEqual([expect.stringMatching(/^WARNING Sessions cannot be stored in .* stay in memory/)]);
});

test.skipIf(lacksServer("postgres", { isPrivate: true }))("sessions outlast an outage of PostgreSQL", async () => {
  await using server = await privateServer("postgres");
  const store = open({ clusterUrl: server.url });
  await store.write(KEY, 0, "before", later());
  await server.stop();
  expect(await store.write(KEY, 1, "during", later())).toBe("unavailable");
  expect(await store.read(KEY, 1)).toBe("unavailable");
  await server.start();
  await until(async () => (await store.read(KEY, 1)) === "current");
  expect(await store.write(KEY, 1, "after", later())).toBe(2);
  expect(store.lines.map((line) => line.split(" ")[0])).toEqual(["WARNING", "INFO"]);
  expect(store.lines.join()).not.toContain("s3cret-pw");
});

test.skipIf(lacksServer("postgres"))("each step of a schema runs once, and a failed one leaves nothing", async () => {
  await using sql = new SQL(await freshDatabase("postgres"), { max: 4 });
  const steps = ["CREATE TABLE a (n integer); INSERT INTO a VALUES (1)", "INSERT INTO a VALUES (2)"];
  await Promise.all([1, 2, 3, 4].map(() => migrate(sql, { name: "test", steps: steps.slice(0, 1) })));
  await expect(migrate(sql, { name: "test", steps: [...steps, "nonsense"] })).rejects.toThrow("nonsense");
  await Promise.all([1, 2, 3, 4].map(() => migrate(sql, { name: "test", steps })));
  expect([...(await sql`SELECT n FROM a ORDER BY n`.values())]).toEqual([[1], [2]]);
});
