import { afterAll, expect, test } from "bun:test";
import { folderLocator, startEngines } from "./support.ts";

const { engines, log } = startEngines({ limits: { scriptTime: 500 } });
afterAll(() => engines.close());

const identity = (basename) => ({ basename, interface: 1, build: 2 });
const asking = (volume, account = "acme") =>
  engines.runMonitor("vendor", volume, "monitor.ts", {
    account,
    assembly: identity("shop"),
    imported: identity("theme"),
  });

test("a monitor decides on who imports what, and remembers nothing between questions", async () => {
  const volume = folderLocator({
    "customers.json": '["acme"]',
    "monitor.ts": `import customers from "./customers.json"; let asked = 0;
      export default async ({ account, assembly, imported }): Promise<boolean> =>
        asked++ === 0 && customers.includes(account) && assembly.basename === "shop" && imported.build === 2;`,
  });
  expect(await Promise.all([asking(volume), asking(volume, "globex"), asking(volume)])).toEqual([true, false, true]);
});

test("only true allows", async () => {
  expect(await asking(folderLocator({ "monitor.ts": 'export default () => "yes";' }))).toBe(false);
});

test.each([
  ["throws", { "monitor.ts": "export default () => {\n null.x; };" }, "monitor.ts:2: TypeError"],
  ["never ends", { "monitor.ts": "export default () => { for (;;); };" }, "script-time"],
  ["fetches", { "monitor.ts": 'export default () => fetch("http://a.test/").then(() => true);' }, "does not offer"],
  ["exports no function", { "monitor.ts": "export default true;" }, "must export default function"],
  ["is missing", {}, "There is no such script"],
])("a monitor that %s denies, and the log says why", async (_, files, cause) => {
  expect(await asking(folderLocator(files))).toBe(false);
  expect(log.at(-1)).toContain(cause);
});
