import { expect, test } from "bun:test";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { assemblyZip, webApps } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { COPAL, copal, startServer, until } from "../support/server.ts";
import { fileOf, pageFiles, rootOf, site, theme } from "./support.ts";

test("the README's release commands work as written", async () => {
  const readme = readFileSync(join(import.meta.dir, "../../README.md"), "utf8");
  const [, script] = /^## Release\n.*?```sh\n(.*?)```/ms.exec(readme);
  const bin = tempTree({ copal: `#!/bin/sh\nexec ${COPAL.map(Bun.$.escape).join(" ")} "$@"\n` });
  chmodSync(join(bin, "copal"), 0o755);
  const cwd = tempTree();
  await Bun.$`sh -ec ${script}`
    .cwd(cwd)
    .env({ ...process.env, PATH: `${bin}:${process.env.PATH}` })
    .quiet();
  const { assemblies, history } = JSON.parse((await copal(["list", "--json"], { cwd })).stdout);
  expect(history.map(({ action }) => action)).toEqual(["rollback", "deploy", "deploy"]);
  expect(assemblies).toMatchObject([
    { build: 2, status: "withdrawn" },
    { build: 1, status: "live" },
  ]);
  await using server = await startServer([], { cwd });
  expect((await server.get("/shop/")).status).toBe(200);
});

test("wrong usage is 2, and a refusal is 1 with its causes, as text or JSON", async () => {
  const at = rootOf();
  const unmet = fileOf(site("shop-1", {}, { imports: ["theme"] }));
  expect(await copal(["deploy", unmet, ...at.args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--account"),
  });
  const args = ["deploy", unmet, "--account", "acme", ...at.args];
  expect(await copal(args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("assembly.xml:1: error: Cannot resolve"),
  });
  expect(JSON.parse((await copal([...args, "--json"])).stdout)).toMatchObject({
    status: "refused",
    problems: [{ line: 1 }],
  });
});

test("an open page keeps its session and its digest URLs through deploys and rollbacks, of its library too", async () => {
  const html =
    '$session.getInclude("resources/css/own.css") $session.getInclude("resources/css/theme.css") [$session.note]';
  const widget =
    '<widget id="note"><property name="type"><value>com.dynamide.edit</value></property><property name="field"><value>note</value></property></widget>';
  const shop = (build) =>
    assemblyZip(
      `shop-${build}`,
      {
        ...pageFiles(`build ${build} ${html} <span class="widget" id="note"/>`, widget),
        "resources/css/own.css": `own ${build}`,
      },
      { imports: ["theme", "com-dynamide-lib"] },
    );
  const at = rootOf({ "assemblies/t.zip": theme("theme-1") });
  await at.deploy(shop(1));
  await using server = await startServer(at.args);
  const first = await server.get("/shop/");
  const headers = { cookie: first.headers["set-cookie"][0].split(";")[0] };
  const form = { ...headers, "content-type": "application/x-www-form-urlencoded" };
  await server.get("/shop/", { method: "POST", headers: form, body: "page=home&note=kept" });
  const linksOf = ({ text }) => [...text.matchAll(/href="([^"]+)"/g)].map(([, url]) => url);
  const pageOf = (build) =>
    until(async () => {
      const page = await server.get("/shop/", { headers });
      const texts = await Promise.all(linksOf(page).map(async (url) => (await server.get(url)).text));
      return texts.join() === `own ${build},theme-${build}` && page;
    });

  await at.deploy(shop(2));
  await at.deploy(theme("theme-2"), { shared: true });
  const second = await pageOf(2);
  await at.rollback("shop");
  await at.rollback("theme", { shared: true });
  expect([second.text, (await pageOf(1)).text]).toEqual([
    expect.stringMatching(/build 2.*\[kept]/s),
    expect.stringMatching(/build 1.*\[kept]/s),
  ]);
  const texts = await Promise.all([first, second].flatMap(linksOf).map(async (url) => (await server.get(url)).text));
  expect(texts).toEqual(["own 1", "theme-1", "own 2", "theme-2"]);
});

test("100 deploys and rollbacks under load give no failed and no mixed response", async () => {
  const shop = (build) =>
    assemblyZip(`shop-${build}`, {
      ...pageFiles(
        `page ${build} <span class="widget" id="b"/>`,
        '<widget id="b"><property name="type"><value>acme.badge</value></property></widget>',
      ),
      "web-apps.xml": webApps(["/shop", "shop"], ["/bare", "shop"]),
      "resources/widgets/acme.badge.xml": `<widget><htmlsrc>widget ${build}</htmlsrc></widget>`,
      "resources/static/big.txt": `${build}\n`.repeat(30_000),
    });
  const at = rootOf({
    "homes/acme/1.zip": shop(1),
    "homes/acme/web-apps.xml": webApps(["/shop", "shop", "shop-1"], ["/bare", "shop", "shop"]),
  });
  await using server = await startServer(at.args);
  const buildAt = async (path) => {
    const { status, text } = await server.get(path);
    const builds = new Set(text.match(/(?<=page |widget |^)\d+/gm));
    const isWhole = path.endsWith(".txt") ? text.split("\n").length === 30_001 : text.includes("widget");
    if (status !== 200 || builds.size !== 1 || !isWhole) faults.push(`${path}: ${status} ${text.slice(0, 200)}`);
    return Number([...builds][0]);
  };
  const faults = [];
  let isRunning = true;
  const clients = ["/shop/", "/bare/", "/shop/big.txt", "/bare/big.txt"].map(async (path) => {
    while (isRunning) await buildAt(path);
  });
  try {
    for (let build = 2; build <= 51; build++) {
      for (const [change, expected] of [
        [() => at.deploy(shop(build), { skipTests: true }), build],
        [() => at.rollback("shop", { skipTests: true }), 1],
      ]) {
        await change();
        server.process.kill("SIGHUP");
        await until(async () => (await buildAt("/shop/")) === expected);
      }
    }
  } finally {
    isRunning = false;
    await Promise.all(clients);
  }
  expect(faults).toEqual([]);
}, 300_000);
