import { expect, test } from "bun:test";
import { join } from "node:path";
import { DirectoryVolume } from "../../src/volume/directory.ts";
import { applicationXml, mountOf } from "../application/support.ts";
import { tempTree } from "../support/files.ts";
import { until } from "../support/server.ts";
import { MiB, startEngines } from "./support.ts";

/** An application that answers every request from one TypeScript event. */
function applicationRunning(code, { files = {}, ...spec } = {}) {
  const xml = applicationXml({ fields: { count: "0" }, events: { application_queryNextPage: ["typescript", code] } });
  const volume = new DirectoryVolume(tempTree({ "application.xml": xml, "main.xml": "<page/>", ...files }));
  return mountOf(volume, spec).spec;
}

const COUNT = `const count: number = Number(session.getFieldValue("count")) + 1;
  session.setFieldValue("count", count);
  event.returnSource(html\`\${count}\`);`;

async function visitorOf(copal, spec) {
  const first = await copal.ask(spec);
  expect([first.detail, first.text]).toEqual([undefined, "1"]);
  const headers = { cookie: first.header("set-cookie").split(";")[0] };
  return async (next = spec) => (await copal.ask(next, "/", { headers })).text;
}

test("an event imports from its search path, and its text is escaped while its markup is not", async () => {
  await using copal = startEngines();
  const files = { "resources/scripts/greet.ts": "export const greet = (name: string) => html`<b>${name}</b>`;" };
  const code = 'import { greet } from "greet"; event.returnSource(greet(event.getQueryParam("name")));';
  expect((await copal.ask(applicationRunning(code, { files }), "/?name=<i>")).text).toBe("<b>&lt;i&gt;</b>");
});

test("an error in an event names the XML file and line", async () => {
  await using copal = startEngines();
  expect((await copal.ask(applicationRunning("\n\nboom();"))).detail).toMatch(/application\.xml:4: ReferenceError/);
});

test("a session outlasts a new revision and the death of its engine", async () => {
  await using copal = startEngines();
  const spec = applicationRunning(COUNT);
  const count = await visitorOf(copal, spec);
  expect(await count({ ...spec, revision: "2" })).toBe("2");
  process.kill(copal.pids()[0], "SIGKILL");
  await until(() => copal.pids().length === 0);
  expect(await count()).toBe("3");
});

test("pages are served when the state directory cannot be written", async () => {
  await using copal = startEngines({ stateDirectory: join(tempTree({ file: "" }), "file", "state") });
  const count = await visitorOf(copal, applicationRunning(COUNT));
  expect(await count()).toBe("2");
  expect(copal.log).toEqual([expect.stringContaining("Sessions cannot be stored")]);
});

test("hogs that come all at once each get a 500, and the requests between them are answered", async () => {
  await using copal = startEngines({ limits: { scriptMemory: 32 * MiB } });
  const spec =
    applicationRunning(`if (event.getQueryParam("hog")) for (const all = []; ; ) all.push(new ArrayBuffer(1e6));
    event.returnSource("fine");`);
  const replies = await Promise.all(
    ["/?hog=1", "/?hog=1", "/", "/?hog=1", "/"].map((target) => copal.ask(spec, target)),
  );
  const hogged = expect.stringContaining("script-memory");
  expect(replies.map(({ detail, text }) => detail ?? text)).toEqual([hogged, hogged, "fine", hogged, "fine"]);
});
