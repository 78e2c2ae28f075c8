import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import fc from "fast-check";
import { applyDescriptors } from "../../src/config/descriptor.ts";
import { loadConfiguration } from "../../src/config/load.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { Problems } from "../../src/problem.ts";
import { openVolume } from "../../src/volume/open.ts";
import { tempTree, writeTree, zipOf } from "../support/files.ts";
import { copal } from "../support/server.ts";
import { outlineOf } from "./outline.ts";

function load(text, folder = tempTree()) {
  writeTree(folder, { "resin.xml": text });
  return loadConfiguration({ file: join(folder, "resin.xml"), environment: {} });
}

test("without a file, one default host serves ./resource-root on 8080", async () => {
  expect(await outlineOf(loadConfiguration())).toBe(
    `listen *:8080\nhost ""\n  resource-root ${resolve("resource-root")}`,
  );
});

test("a file that is missing is a problem, and is watched for", () => {
  const file = join(tempTree(), "resin.xml");
  expect(loadConfiguration({ file })).toMatchObject({
    hosts: [],
    isPartial: true,
    watched: expect.arrayContaining([file]),
    problems: [{ severity: "error", file }],
  });
});

test("all that was read or looked for is watched, and only what was read is a file of the configuration", () => {
  const folder = tempTree({ "sites/a.xml": "<x/>", "webapps/a.war": "", "webapps/b/": "" });
  const { watched, files } = load(
    `<resin><resin:import fileset="sites/*.xml"/><resin:properties path="absent" optional="true"/>
     <host-deploy path="hosts"/><host id=""><web-app-deploy path="webapps"/></host></resin>`,
    folder,
  );
  const paths = (...names) => names.map((name) => join(folder, name));
  expect(files).toEqual(paths("resin.xml", "sites/a.xml"));
  expect(watched).toContainValues([
    ...files,
    ...paths("sites", "absent", "hosts", "webapps", "webapps/a.war", "webapps/b/WEB-INF/web.xml"),
  ]);
});

test("a thousand hosts each keep the variables of their own place in the file", () => {
  const hosts = Array.from(
    { length: 1000 },
    (_, n) => `<resin:set n="${n}"/><host id="h\${n}.test" account="a\${n}"/>`,
  );
  const configuration = load(`<resin><cluster>${hosts.join("")}</cluster></resin>`);
  expect(configuration.problems).toEqual([]);
  expect(configuration.hosts.map(({ id, resourceRoot }) => `${id} ${resourceRoot.account}`)).toEqual(
    hosts.map((_, n) => `h${n}.test a${n}`),
  );
});

const word = fc.stringMatching(/^[a-z][a-z0-9]{0,6}$/);
const slashed = word.map((text) => `/${text}`);
const element = (name, values, children = fc.constant([])) =>
  fc.record({ name: fc.constant(name), values: fc.record(values), children });
const some = (...elements) => fc.array(fc.oneof(...elements), { maxLength: 3 });
const webApp = element(
  "web-app",
  { id: slashed, "root-directory": word, "welcome-file-list": word },
  some(
    element("cache-mapping", { "url-pattern": slashed, "max-age": fc.nat(999) }),
    element("error-page", { "error-code": fc.integer({ min: 400, max: 599 }), location: slashed }),
    element(
      "servlet-mapping",
      { "url-pattern": slashed, "servlet-class": word },
      some(element("init-param", { greeting: word })),
    ),
    element(
      "resin:Redirect",
      { regexp: word, target: slashed },
      some(element("resin:IfHeader", { name: word, regexp: word })),
    ),
    element("security-constraint", { "url-pattern": slashed, "role-name": word }),
  ),
);
const cluster = element(
  "cluster",
  { id: word, "root-directory": word, "direct-search": fc.boolean() },
  some(
    element("http", { port: fc.nat(65535) }),
    element("host", { id: word, "host-alias": word, mode: fc.constantFrom("hosted", "self-hosted") }, some(webApp)),
    element("resin:if", { test: fc.boolean() }, some(element("host", { id: word, account: word }))),
  ),
);

/** `pick` chooses among the four ways to write each value. */
function written({ name, values, children }, pick) {
  let [attributes, elements] = ["", ""];
  for (const [key, value] of Object.entries(values)) {
    const form = pick();
    if (form === 0) attributes += ` ${key}="${value}"`;
    else if (form === 1) attributes += ` ${key}=${value} `;
    else elements += form === 2 ? `<${key}> ${value} </${key}>` : `<${key} id='${value}'/>`;
  }
  return `<${name}${attributes}>${elements}${children.map((child) => written(child, pick)).join("")}</${name}>`;
}

test("attributes, unquoted attributes and elements give one configuration", async () => {
  const folder = tempTree();
  const outline = (tree, pick) => outlineOf(load(`<resin>${written(tree, pick)}</resin>`, folder));
  await fc.assert(
    fc.asyncProperty(cluster, fc.infiniteStream(fc.nat(3)), async (tree, forms) => {
      const plain = await outline(tree, () => 0);
      expect(plain).not.toContain("error:");
      expect(await outline(tree, () => forms.next().value)).toBe(plain);
    }),
  );
});

async function archived(files) {
  const folder = tempTree({ "a.war": zipOf(files) });
  const [webApp] = load(`<resin><host id=""><web-app archive-path="a.war"/></host></resin>`, folder).hosts[0].webApps;
  const volume = await openVolume(webApp.root, DEFAULT_LIMITS);
  return applyDescriptors(webApp, volume, DEFAULT_LIMITS, new Problems()).finally(() => volume.close());
}

const descriptor = (content) => ({ "WEB-INF/resin-web.xml": `<web-app>${content}</web-app>` });

test("an archive's regular expression cannot backtrack without end", async () => {
  const { rules } = await archived(descriptor(`<resin:Forbidden regexp="^/(a+)+(b)?$"/>`));
  expect(rules[0].regexp.exec(`/${"a".repeat(5000)}!`)).toBeNull();
  expect(rules[0].regexp.exec("/AA")).toEqual({ index: 0, groups: ["/AA", "AA", undefined] });
});

test("an archive's regular expressions refuse a text that would take long, and never call it a miss", async () => {
  const { rules } = await archived(descriptor(`<resin:Forbidden regexp="(.*a){300}$"/>`));
  expect(rules[0].regexp.exec("/short")).toBeNull();
  expect(() => rules[0].regexp.exec("a".repeat(5000))).toThrow("too long");
});

const importing = (n) => `<resin:import path="${n}.xml"/>`.repeat(10);
test.each([
  [
    "imports that multiply",
    {
      ...descriptor(importing(0)),
      ...Object.fromEntries(
        Array.from({ length: 13 }, (_, n) => [`${n}.xml`, `<a>${n < 12 ? importing(n + 1) : ""}</a>`]),
      ),
    },
  ],
  [
    "variables that double",
    descriptor(`<resin:set a="xx"/>${'<resin:set a="${a}${a}"/>'.repeat(15)}${'<resin:set b="${a}"/>'.repeat(500)}`),
  ],
  ["countless variables", descriptor(Array.from({ length: 5000 }, (_, n) => `<resin:set v${n}=""/>`).join(""))],
  [
    "countless conditions",
    descriptor('<resin:Forbidden><resin:IfQueryParam name="a"/></resin:Forbidden>'.repeat(1000)),
  ],
  ["huge regular expressions", descriptor('<resin:Forbidden regexp="(a?){900}"/>'.repeat(3))],
  ["megabytes of text", descriptor(" ".repeat(3_000_000))],
])("an archive whose descriptor has %s is closed", async (_, files) => {
  expect((await archived(files)).closed).toMatch(/too many settings|too complex|bytes in all/);
});

const SITE = `<resin><cluster><http port="81"/>
  <host id="a.test" resource-root="/r"><host-alias>b.test</host-alias><web-app id="x" root-directory="/x"/></host>
  <host regexp="(.+)" root-directory="$1"><web-app/></host>
  <resin:import path="/absent/more.xml"/>
</cluster></resin>`;

test("config --json prints ports, hosts and problems even when an import is missing", async () => {
  const cwd = tempTree({ "resin.xml": SITE });
  const { stdout, status } = await copal(["config", "--conf", "resin.xml", "--json"], { cwd });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    ports: [81],
    hosts: [
      { id: "", aliases: [], regexp: "(.+)", webApps: [{ id: "/" }] },
      { id: "a.test", aliases: ["b.test"], regexp: null, webApps: [{ id: "/x" }] },
    ],
    problems: [
      { severity: "error", file: join(cwd, "resin.xml"), line: 4, message: expect.stringContaining("more.xml") },
    ],
  });
});

test("config prints the same for a reader", async () => {
  const cwd = tempTree({ "resin.xml": SITE.replace(/<resin:import.*/, "") });
  const { stdout, status } = await copal(["config", "--conf", "resin.xml"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toBe(
    "Listens on  http://*:81\n\nHost a.test, b.test\n  /x             /x\n  resource root  /r (self-hosted)\n\nHosts matching (.+)\n  /\n",
  );
});

test("every example in the manual loads without a problem", () => {
  const manual = ["configuration", "rewrite"].map((page) =>
    readFileSync(join(import.meta.dir, `../../docs/${page}.md`), "utf8"),
  );
  const examples = [...manual.join("").matchAll(/```xml\n(.*?)```/gs)].map(([, text]) =>
    text.replace("${ORDERS_PASSWORD}", "x"),
  );
  expect(examples.length).toBeGreaterThan(5);
  for (const text of examples) {
    const whole = text.startsWith("<resin>") ? text : `<resin><cluster resource-root="r">${text}</cluster></resin>`;
    expect(load(whole).problems).toEqual([]);
  }
});
