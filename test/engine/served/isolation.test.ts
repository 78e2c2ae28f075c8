import { afterAll, describe, expect, test } from "bun:test";
import { until } from "../../support/server.ts";
import { answering, childrenOf, HAS_PROC, home, isAlive, serveAccounts, servlet } from "./site.ts";

const onLinux = test.skipIf(!HAS_PROC);
const RUNAWAY = "Array.prototype.indexOf.call({ length: 2 ** 50 }, 1);";
const FINE = answering("javascript", 'event.returnSource("fine");');
/** Shows whether its engine is still the same: a session's globals end with it. */
const COUNTER = servlet("return globalThis.count = (globalThis.count ?? 0) + 1;");

describe("a script that runs away costs its account a 500, and another account nothing", async () => {
  const cases = [
    ["an endless loop in JavaScript", "javascript", "for (;;);", "script-time"],
    ["a runaway built-in in JavaScript", "javascript", RUNAWAY, "script-time"],
    [
      "a memory hog in JavaScript",
      "javascript",
      "for (const all = []; ; ) all.push(new ArrayBuffer(1e6));",
      "script-memory",
    ],
    ["endless recursion in JavaScript", "javascript", "const down = () => down() + 1; down();", "stack overflow"],
    [
      "an endless loop in BeanShell",
      "beanshell",
      "while (true) { try { while (true); } catch (Throwable e) {} }",
      "script-time",
    ],
    ["a memory hog in BeanShell", "beanshell", 's = "x"; while (true) s = s + s;', "script-memory"],
    ["an endless loop in Tcl", "tcl", "while 1 { catch { while 1 {} } }", "script-time"],
    ["a memory hog in Tcl", "tcl", "set s x; while 1 { append s $s }", "script-memory"],
  ].map(([name, language, code, cause], index) => ({
    name,
    cause,
    path: `bad${index}`,
    files: answering(language, code),
  }));
  const bad = Object.fromEntries(cases.map(({ path, files }) => [path, files]));
  const site = await serveAccounts(
    { ...home("acme", { fine: FINE, ...bad }), ...home("globex", {}), ...COUNTER },
    '<limits script-time="1s" script-memory="32M"/>',
  );
  afterAll(() => site.stop());

  test.each(cases)("$name", async ({ path, cause }) => {
    const count = async () => Number((await site.ask("globex", "/servlet/")).text);
    const before = await count();
    expect(before).toBeGreaterThan(0);
    const [reply, during] = await Promise.all([site.ask("acme", `/${path}`), count()]);
    expect(reply.status).toBe(500);
    expect(reply.text).not.toContain(cause);
    expect(await site.causeOf(reply)).toContain(cause);
    expect([during, await count()]).toEqual([before + 1, before + 2]);
    expect((await site.ask("acme", "/fine")).text).toBe("fine");
  });
});

onLinux("an engine that is killed fails its request alone, and the next request starts another", async () => {
  await using site = await serveAccounts({
    ...home("acme", {}),
    ...home("globex", {}),
    ...servlet(`if (context.pathInfo === "/wait") { console.log("waiting"); await new Promise((done) => setTimeout(done, 1e6)); }
      return globalThis.count = (globalThis.count ?? 0) + 1;`),
  });
  const waiting = site.ask("acme", "/servlet/wait");
  await until(() => site.output().includes("waiting"));
  const [engine] = childrenOf(site.process.pid);
  expect((await site.ask("globex", "/servlet/")).text).toBe("1");
  process.kill(engine, "SIGKILL");
  expect((await waiting).status).toBe(500);
  expect(await site.causeOf(await waiting)).toContain('"acme" ended unexpectedly, with SIGKILL');
  expect((await site.ask("globex", "/servlet/")).text).toBe("2");
  expect((await site.ask("acme", "/servlet/")).text).toBe("1");
});

test("the request after a full queue gets 503, while another account is answered", async () => {
  const waits = `if (context.pathInfo === "/wait") { console.log("waiting"); await new Promise((done) => setTimeout(done, 1e6)); }`;
  const site = await serveAccounts(
    { ...home("acme", {}), ...home("globex", {}), ...servlet(`${waits} return "fine";`) },
    '<limits engine-queue="2"/>',
  );
  const held = Promise.allSettled([site.ask("acme", "/servlet/wait"), site.ask("acme", "/servlet/wait")]);
  try {
    await until(() => site.output().match(/waiting/g)?.length === 2);
    const refused = await site.ask("acme", "/servlet/");
    expect([refused.status, refused.headers["retry-after"]]).toEqual([503, "1"]);
    expect(await site.causeOf(refused)).toContain("engine-queue limit of 2");
    expect((await site.ask("globex", "/servlet/")).text).toBe("fine");
  } finally {
    await site.stop("SIGKILL");
    await held;
  }
});

onLinux.each(["SIGTERM", "SIGKILL"])(
  "engines and their SQLite processes end with a front that gets %s",
  async (signal) => {
    const endless = "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n";
    await using site = await serveAccounts(
      {
        ...home("acme", {}),
        ...home("globex", {}),
        ...home("initech", {}),
        ...servlet(`env.getDatabase().query("select 1");
        if (context.pathInfo === "/spin") ${RUNAWAY}
        if (context.pathInfo === "/query") env.getDatabase().query("${endless}");`),
      },
      '<limits script-time="10m" query-time="10m" request-time="10m"/><shutdown-wait-max>100ms</shutdown-wait-max>',
    );
    await Promise.all(["acme", "globex", "initech"].map((account) => site.ask(account, "/servlet/")));
    const family = childrenOf(site.process.pid).flatMap((engine) => [engine, ...childrenOf(engine)]);
    expect(family).toHaveLength(6);
    const busy = Promise.allSettled([site.ask("acme", "/servlet/spin"), site.ask("globex", "/servlet/query")]);
    await site.ask("initech", "/servlet/");
    await site.stop(signal);
    await busy;
    await until(() => !family.some(isAlive), "the engines and their processes to end");
  },
);

onLinux("many accounts take turns within the engines limit, and keep their sessions", async () => {
  const accounts = Array.from({ length: 12 }, (_, index) => `tenant${index}`);
  const code = (account) => `const count = Number(session.getFieldValue("count")) + 1;
    session.setFieldValue("count", count); event.returnSource("${account} " + count);`;
  const homes = accounts.map((account) =>
    home(account, { app: answering("javascript", code(account), { fields: { count: "0" } }) }),
  );
  await using site = await serveAccounts(Object.assign({}, ...homes), '<limits engines="3"/>');
  let most = 0;
  const visit = async (account, headers = {}) => {
    const reply = await site.ask(account, "/app", { headers });
    most = Math.max(most, childrenOf(site.process.pid).length);
    return reply;
  };
  const first = await Promise.all(accounts.map((account) => visit(account)));
  const cookies = first.map(({ headers }) => headers["set-cookie"][0].split(";")[0]);
  const second = await Promise.all(accounts.map((account, index) => visit(account, { cookie: cookies[index] })));
  expect(second.map(({ text }) => text)).toEqual(accounts.map((account) => `${account} 2`));
  expect(most).toBe(3);
});
