import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SQL } from "bun";
import { freePort, until } from "./server.ts";

const SCRIPT = join(import.meta.dir, "database-server.sh");
const KINDS = {
  postgres: { variable: "COPAL_TEST_POSTGRES_URL", scheme: "postgres", database: "postgres", signal: "SIGINT" },
  mariadb: { variable: "COPAL_TEST_MARIADB_URL", scheme: "mysql", database: "mysql", signal: "SIGTERM" },
};

const sharedServers = new Map();
const cleanUps = [];

/**
 * For `describe.skipIf(lacksServer("postgres"))`. Under `CI` nothing is skipped, so the tests fail instead.
 * Tests that call `privateServer` need the binaries, whatever URL is given: pass `{ isPrivate: true }`.
 */
export function lacksServer(kind, { isPrivate = false } = {}) {
  if (process.env.CI || (!isPrivate && process.env[KINDS[kind].variable])) return false;
  if (Bun.spawnSync([SCRIPT, kind]).success) return false;
  console.warn(`Skipping the tests that need ${kind}, which is not installed`);
  return true;
}

/** Runs one statement on a connection of its own. */
export async function queryAt(url, statement) {
  const sql = new SQL(url, { max: 1, connectionTimeout: 5 });
  try {
    return [...(await sql.unsafe(statement))];
  } finally {
    await sql.close({ timeout: 0 });
  }
}

/** The URL of a new, empty database on the server that all tests share. */
export async function freshDatabase(kind) {
  const given = process.env[KINDS[kind].variable];
  const server = given ?? (await sharedServers.getOrInsertComputed(kind, privateServer)).url;
  const name = `copal_test_${crypto.randomUUID().replaceAll("-", "")}`;
  await queryAt(server, `CREATE DATABASE ${name}`);
  if (given) cleanUps.push(() => queryAt(given, `DROP DATABASE ${name} ${kind === "postgres" ? "WITH (FORCE)" : ""}`));
  const url = new URL(server);
  url.pathname = name;
  return url.href;
}

/** A server for one test alone, which may `stop` it and `start` it again with its data. Use it with `await using`. */
export async function privateServer(kind) {
  const { scheme, database, signal } = KINDS[kind];
  const folder = mkdtempSync(join(tmpdir(), `copal-${kind}-`));
  const port = freePort();
  const url = `${scheme}://copal:s3cret-pw@127.0.0.1:${port}/${database}`;
  const log = join(folder, "log");
  let child: Bun.Subprocess;
  const start = async () => {
    child = Bun.spawn(["sh", "-c", 'exec "$@" >"$0" 2>&1', log, SCRIPT, kind, folder, String(port)]);
    const answers = () => queryAt(url, "SELECT 1").catch(() => Bun.sleep(100));
    await until(() => child.exitCode !== null || answers(), `${kind} to start`, 55_000);
    if (child.exitCode !== null) throw new Error(`${kind} did not start. Is it installed? ${readFileSync(log)}`);
  };
  const stop = async () => {
    child.kill(signal);
    await child.exited;
  };
  const remove = async () => {
    await stop();
    rmSync(folder, { recursive: true, force: true });
  };
  cleanUps.push(remove);
  await start();
  return { url, start, stop, [Symbol.asyncDispose]: remove };
}

export async function removeDatabases() {
  await Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()));
}
