import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, readlinkSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { openVolume } from "../../src/volume/open.ts";
import { stampOf } from "../../src/volume/stamp.ts";
import { tempTree, writeTree, zipOf } from "../support/files.ts";
import { until } from "../support/server.ts";
import { MiB, servletOf, servletRunning, startEngines } from "./support.ts";

const HELLO = 'export default { fetch: () => new Response("hello") };';
const RUNAWAY = "Array.prototype.indexOf.call({ length: 2 ** 50 }, 1);";
const onLinux = test.skipIf(process.platform !== "linux");

const statusesOf = async (replies) => (await Promise.all(replies)).map((reply) => reply.status);

describe("a script that runs away costs its account one 500", () => {
  test.each([
    ["an endless loop", "\nfor (let i = 0; ; i++) Math.sin(i);", "script-time limit of 500 ms"],
    ["a loop after a wait", "await new Promise((done) => setTimeout(done)); for (;;);", "script-time"],
    ["endless reactions", "for (;;) await 0;", "script-time"],
    [
      "work spread over timers",
      "for (;;) { for (let i = 0; i < 1e5; i++); await new Promise((done) => setTimeout(done)); }",
      "script-time",
    ],
    ["a runaway built-in", RUNAWAY, "was killed: it ran past the script-time limit"],
    ["a memory hog", "const all = []; for (;;) all.push(new ArrayBuffer(1e6));", "script-memory"],
    ["deep recursion", "const down = () => down() + 1; down();", "stack overflow"],
  ])("%s", async (_, code, cause) => {
    await using copal = startEngines({ limits: { scriptTime: 500, scriptMemory: 32 * MiB } });
    const servlet = servletRunning(`if (context.pathInfo === "/bad") { ${code} }`);
    const replies = [copal.ask(servlet), copal.ask(servlet, "/bad"), copal.ask(servletOf(HELLO))];
    expect(await statusesOf(replies)).toEqual([200, 500, 200]);
    expect((await replies[1]).detail).toContain(cause);
    expect((await copal.ask(servlet)).status).toBe(200);
  });

  test("while another account is answered", async () => {
    await using copal = startEngines();
    const stuck = copal.ask(servletRunning(RUNAWAY));
    expect((await copal.ask(servletOf(HELLO, { account: "globex" }))).text).toBe("hello");
    expect(Bun.peek.status(stuck)).toBe("pending");
  });

  test("and so does one that waits for too long", async () => {
    await using copal = startEngines({ limits: { requestTime: 3000 } });
    const { status, detail } = await copal.ask(servletRunning("await new Promise((done) => setTimeout(done, 1e6));"));
    expect([status, detail]).toEqual([500, expect.stringContaining("request-time limit of 3000 ms")]);
  });

  onLinux("and an engine that grows past its memory is killed", async () => {
    await using copal = startEngines({ limits: { scriptMemory: 512 * MiB, engineMemory: 150 * MiB } });
    const { detail } = await copal.ask(servletRunning("const all = new Uint8Array(2e8).fill(1); for (;;);"));
    expect(detail).toContain("engine-memory");
    expect((await copal.ask(servletOf(HELLO))).status).toBe(200);
  });
});

test("an engine that dies fails the request that it was running, and the next one takes the rest", async () => {
  await using copal = startEngines();
  const replies = [
    copal.ask(servletRunning('console.log("x".repeat(10)); await new Promise((done) => setTimeout(done, 1e6));')),
  ];
  await until(() => copal.log.length > 0);
  process.kill(copal.pids()[0], "SIGKILL");
  replies.push(copal.ask(servletOf(HELLO)));
  expect(await statusesOf(replies)).toEqual([500, 200]);
  expect(copal.engines.stats()).toMatchObject({ started: 2, crashed: 1, queued: 0 });
});

test("a full queue refuses with 503, for that account alone", async () => {
  await using copal = startEngines({ limits: { engineQueue: 3 } });
  const [ours, theirs] = [servletOf(HELLO), servletOf(HELLO, { account: "globex" })];
  const replies = [ours, ours, ours, ours, theirs].map((servlet) => copal.ask(servlet));
  expect(await statusesOf(replies)).toEqual([200, 200, 200, 503, 200]);
  expect((await replies[3]).header("retry-after")).toBe("1");
  expect((await replies[3]).detail).toContain("engine-queue");
});

test("each of many requests at once gets its own answer", async () => {
  await using copal = startEngines();
  const echo = servletRunning("return new Response(request.body);");
  const bodies = Array.from({ length: 250 }, (_, index) => `é${index}`.repeat(index * index || 1));
  const replies = await Promise.all(bodies.map((body) => copal.ask(echo, "/", { method: "POST", body })));
  expect(replies.every(({ text }, index) => text === bodies[index])).toBe(true);
});

test("an idle engine stops, and the next request starts another", async () => {
  await using copal = startEngines({ limits: { engineIdleTime: 50 } });
  await copal.ask(servletOf(HELLO));
  await until(() => copal.pids().length === 0);
  expect((await copal.ask(servletOf(HELLO))).status).toBe(200);
  expect(copal.engines.stats()).toMatchObject({ started: 2, killed: 0, crashed: 0 });
});

test("more accounts than engines take turns", async () => {
  await using copal = startEngines({ limits: { engines: 2 } });
  let most = 0;
  const replies = Array.from({ length: 10 }, async (_, index) => {
    const reply = await copal.ask(servletOf(HELLO, { account: `account${index}` }));
    most = Math.max(most, copal.pids().length);
    return reply;
  });
  expect(await statusesOf(replies)).toEqual(Array(10).fill(200));
  expect(most).toBe(2);
});

test("a change of settings replaces only the engines that it concerns", async () => {
  await using copal = startEngines();
  const code = "return globalThis.count = (globalThis.count ?? 0) + 1;";
  const servlets = ["acme", "globex"].map((account) => servletRunning(code, { account }));
  await Promise.all(servlets.map((servlet) => copal.json(servlet)));
  copal.engines.configure({ ...copal.settings, outbound: [{ accounts: ["acme"], hosts: ["api.test"] }] });
  expect(await Promise.all(servlets.map((servlet) => copal.json(servlet)))).toEqual([1, 2]);
});

test("a flood of log lines is cut short", async () => {
  await using copal = startEngines();
  await copal.run("for (let line = 0; line < 5000; line++) console.log(line);");
  await until(() => copal.log.some((line) => line.includes("Dropped")));
  expect(copal.log.length).toBeLessThan(2000);
});

describe("archives", () => {
  function servletInZip(path, text) {
    writeTree("/", { [`${path}.new`]: zipOf({ "WEB-INF/classes/test/Hello.ts": HELLO.replace("hello", text) }) });
    renameSync(`${path}.new`, path);
    return servletOf("", {
      id: "app",
      revision: text,
      volume: { kind: "zip", path, prefix: "", stamp: stampOf(path) },
    });
  }

  test("one that was replaced, and that the front has closed, gives 503, never the wrong script", async () => {
    await using copal = startEngines();
    const path = join(tempTree(), "app.zip");
    const [old, current] = [servletInZip(path, "old"), servletInZip(path, "new")];
    expect((await copal.ask(old)).status).toBe(503);
    expect((await copal.ask(current)).text).toBe("new");
  });

  onLinux("one that the front still has open is served, whatever became of its path", async () => {
    await using copal = startEngines();
    const path = join(tempTree(), "app.zip");
    const servlet = servletInZip(path, "old");
    const held = await openVolume(path, copal.settings.limits);
    rmSync(path);
    writeTree("/", { [path]: "half an upload" });
    expect((await copal.ask(servlet)).text).toBe("old");
    held.close();
  });

  onLinux("those of old revisions are closed", async () => {
    await using copal = startEngines();
    const folder = tempTree();
    for (const text of ["one", "two", "three"])
      expect((await copal.ask(servletInZip(join(folder, `${text}.zip`), text))).text).toBe(text);
    const descriptors = `/proc/${copal.pids()[0]}/fd`;
    const open = readdirSync(descriptors).map((name) => readlinkSync(join(descriptors, name)));
    expect(open.filter((path) => path.startsWith(folder))).toEqual([join(folder, "three.zip")]);
  });
});

onLinux("an engine has none of the front's environment", async () => {
  await using copal = startEngines();
  await copal.ask(servletOf(HELLO));
  const names = readFileSync(`/proc/${copal.pids()[0]}/environ`, "utf8").match(/[^\0=]+(?==)/g);
  expect(names.filter((name) => !/^(TZ|.*_CERTS?(_.*)?|BUN_JSC_.*)$/.test(name)).sort()).toEqual([
    "BUN_FEATURE_FLAG_NO_ORPHANS",
    "COPAL_ENGINE",
  ]);
});
