import { Database } from "bun:sqlite";
import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { freshDatabase, lacksServer, queryAt } from "../support/databases.ts";
import { tempTree, writeTree } from "../support/files.ts";
import { startServer, until } from "../support/server.ts";
import { allServe, PASSWORD, release, Shopper, shopRoot, startNode } from "./support.ts";

const THANKS = "thanks [Ada of Paris, es, [first, second, done]]";
const ROWS = "SELECT version, expires_at FROM";

/** The two kinds of store, each behind real servers. */
const KINDS = {
  async sqlite() {
    const folder = tempTree();
    const path = join(folder, "state/sessions/acme.sqlite");
    return {
      deploy: async (files) => writeTree(join(folder, "resource-root"), files),
      async start(args = []) {
        const server = await startServer(args, { cwd: folder });
        return { ...server, text: async (name) => (await server.get(name)).text };
      },
      async rows() {
        if (!existsSync(path)) return [];
        using file = new Database(path);
        file.run("PRAGMA busy_timeout = 5000");
        return file.query(`${ROWS} sessions`).all();
      },
    };
  },
  async postgres() {
    const url = await freshDatabase("postgres");
    return {
      deploy: (files) => release(url, files),
      start: (args = []) => startNode(url, { args }),
      rows: () => queryAt(url, `${ROWS} copal_sessions`),
    };
  },
};

function enginesOf({ process: { pid } }) {
  return (
    Bun.spawnSync(["pgrep", "-P", String(pid)])
      .stdout.toString()
      .match(/\d+/g) ?? []
  ).map(Number);
}

for (const [kind, open] of Object.entries(KINDS)) {
  describe.skipIf(kind === "postgres" && lacksServer(kind))(`a session stored in ${kind}`, () => {
    async function shop() {
      const store = await open();
      await store.deploy(shopRoot(1));
      return store;
    }

    test("keeps its fields, language, pages and buttons through an engine kill, a restart and a deploy", async () => {
      const store = await shop();
      const shopper = new Shopper();
      await using first = await store.start();
      await shopper.open(first.port);
      const [engine] = enginesOf(first);
      process.kill(engine, "SIGKILL");
      await until(() => !enginesOf(first).includes(engine));
      expect(await shopper.answer(first.port, "first", { name: "Ada" })).toContain("asks for city");
      await first.stop("SIGKILL");
      await using second = await store.start();
      expect(await shopper.open(second.port, "?action=where")).toBe("second");
      await store.deploy(shopRoot(2));
      await allServe([second], "/shop/build.txt", "2");
      expect(await shopper.answer(second.port, "second", { city: "Paris" })).toContain(`Build 2 ${THANKS}`);
    });

    test("moves between servers, whose older copies neither show nor overwrite it", async () => {
      const store = await shop();
      await using left = await store.start();
      await using right = await store.start();
      const shopper = new Shopper();
      await shopper.open(left.port);
      await shopper.answer(right.port, "first", { name: "Ada" });
      await shopper.answer(left.port, "second", { city: "Paris" });
      expect([await shopper.open(right.port, "?next=done"), await shopper.open(left.port, "?next=done")]).toEqual(
        Array(2).fill(expect.stringContaining(THANKS)),
      );
    });

    test("is written only when it changes, also after a move, and never by a poolable application", async () => {
      const store = await shop();
      await using left = await store.start();
      await using right = await store.start();
      expect([await left.text("/pool"), await store.rows()]).toEqual([expect.stringContaining("pooled"), []]);
      const shopper = new Shopper();
      await shopper.open(left.port);
      const before = await store.rows();
      for (const { port } of [left, right, left, right]) await shopper.open(port);
      expect(await store.rows()).toEqual(before);
      await shopper.answer(right.port, "first", { name: "Ada" });
      expect((await store.rows()).map(({ version }) => version)).toEqual([2]);
    });

    test("is removed once it has expired, though its engine has stopped", async () => {
      const store = await shop();
      const file = '<resin><cluster><limits session-timeout="3s"/><host id=""/></cluster></resin>';
      const conf = join(tempTree({ "resin.xml": file }), "resin.xml");
      await using server = await store.start(["--conf", conf, "--root", "resource-root"]);
      await new Shopper().open(server.port);
      process.kill(enginesOf(server)[0], "SIGKILL");
      expect(await store.rows()).toHaveLength(1);
      await until(async () => (await store.rows()).length === 0);
    });
  });
}

test.skipIf(lacksServer("postgres") || process.platform !== "linux")(
  "a password from PGPASSWORD stores sessions, and is in neither an engine's arguments nor its environment",
  async () => {
    const url = await freshDatabase("postgres");
    await release(url, shopRoot(1));
    await using node = await startNode(url.replace(`:${PASSWORD}`, ""), { env: { PGPASSWORD: PASSWORD } });
    await new Shopper().open(node.port);
    expect(await queryAt(url, `${ROWS} copal_sessions`)).toHaveLength(1);
    const [engine] = enginesOf(node);
    expect(["cmdline", "environ"].map((name) => readFileSync(`/proc/${engine}/${name}`, "utf8")).join()).not.toContain(
      PASSWORD,
    );
  },
);
