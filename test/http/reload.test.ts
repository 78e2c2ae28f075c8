import { describe, expect, test } from "bun:test";
import { randomBytes } from "node:crypto";
import { readdirSync, readlinkSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { manifest, siteZip, staticRoot, webApps } from "../support/assemblies.ts";
import { tempTree, writeTree, zipOf } from "../support/files.ts";
import { startServer, until } from "../support/server.ts";

const ZIP = "homes/acme/site.zip";
const MAPPING = "homes/acme/web-apps.xml";
const zipSaying = (text) => siteZip("site-1", text);

function replace(path, content) {
  writeFileSync(`${path}.new`, content);
  renameSync(`${path}.new`, path);
}

async function serve(files = {}, args = []) {
  const root = tempTree({ [ZIP]: zipSaying("old"), [MAPPING]: webApps(["/", "site", "site"]), ...files });
  const server = await startServer(["--root", root, ...args]);
  const says = (text, path = "/") =>
    until(async () => (await server.get(path)).text === text, `${path} to say ${text}`);
  return { ...server, root, says };
}

/** Asks for new URLs, which no cache can answer, until the last of `expected` comes. Gives all that was seen. */
async function watch(server, expected, change) {
  const seen = new Set();
  const ask = async () => seen.add((await server.get(`/?${crypto.randomUUID()}`)).text).has(expected);
  await ask();
  await Promise.all([until(ask), until(ask), change()]);
  return [...seen];
}

describe("an archive", () => {
  test.each([
    ["renamed over", (path) => replace(path, zipSaying("new"))],
    [
      "copied over in place, slowly",
      async (path) => {
        writeFileSync(path, zipSaying("new").subarray(0, 50));
        await Bun.sleep(500);
        writeFileSync(path, zipSaying("new"));
      },
    ],
    [
      "deleted and made again",
      async (path) => {
        rmSync(path);
        await Bun.sleep(300);
        writeFileSync(path, zipSaying("new"));
      },
    ],
    ["joined by a higher build", (path) => replace(path.replace("site.zip", "two.zip"), siteZip("site-2", "new"))],
  ])("that is %s goes live with no failed request", async (_, change) => {
    await using server = await serve();
    expect(await watch(server, "new", () => change(`${server.root}/${ZIP}`))).toEqual(["old", "new"]);
  });

  test("that is removed for good is no longer served", async () => {
    await using server = await serve();
    rmSync(`${server.root}/${ZIP}`);
    await until(async () => (await server.get("/")).status === 404);
    expect(server.output()).toContain("cannot be served as mapped");
  });

  test("that is replaced during a download ends with its old bytes, and is then closed", async () => {
    const bytes = randomBytes(40 * 1024 * 1024);
    await using server = await serve(staticRoot({ big: { content: bytes, stored: true } }));
    const download = Bun.spawn(["curl", "-s", `${server.url}/big`], { stdout: "pipe" });
    const reader = download.stdout.getReader();
    const chunks = [(await reader.read()).value];
    replace(`${server.root}/${ZIP}`, zipSaying("new"));
    await server.says("new");
    for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value);
    expect(Buffer.concat(chunks).equals(bytes)).toBe(true);
    if (process.platform === "linux") await until(() => openArchives(server.process.pid).length === 1);
  });
});

function openArchives(pid) {
  const target = (name) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${name}`);
    } catch {
      return "";
    }
  };
  return readdirSync(`/proc/${pid}/fd`).filter((name) => target(name).includes(".zip"));
}

describe("a wrong file", () => {
  test.each([
    [MAPPING, "<web-apps><app><URI>/"],
    [MAPPING, ""],
    [ZIP, "not a zip"],
    [ZIP, zipOf({ "assembly.xml": "<assembly>" })],
  ])("%s %# keeps its last good state, is logged once, and holds up no other account", async (name, content) => {
    await using server = await serve({ "homes/joe/site.zip": zipSaying("joe") });
    replace(`${server.root}/${name}`, content);
    await until(() => server.output().includes("last good"));
    writeTree(server.root, { "homes/joe/web-apps.xml": webApps(["/joe", "site", "site"]) });
    await server.says("joe", "/joe/");
    expect((await server.get("/")).text).toBe("old");
    expect(server.output().match(/ ERROR /g)).toHaveLength(1);
  });
});

describe("the host mapping file", () => {
  const conf = (folder) =>
    `<resin><cluster><host id=""><web-app id="/" root-directory="${folder}"/></host></cluster></resin>`;

  test("is followed through Kubernetes' swap of links, and kept when cut short", async () => {
    const sites = tempTree({ "a/index.html": "old", "b/index.html": "new" });
    const cwd = tempTree({ "..1/resin.conf": conf(`${sites}/a`), "..2/resin.conf": conf(`${sites}/b`) });
    symlinkSync("..1", `${cwd}/..data`);
    symlinkSync("..data/resin.conf", `${cwd}/resin.conf`);
    await using server = await startServer(["--conf", "resin.conf"], { cwd });
    const swap = () => {
      symlinkSync("..2", `${cwd}/..tmp`);
      renameSync(`${cwd}/..tmp`, `${cwd}/..data`);
      rmSync(`${cwd}/..1`, { recursive: true });
    };
    expect(await watch(server, "new", swap)).toEqual(["old", "new"]);

    writeFileSync(`${cwd}/resin.conf`, conf(`${sites}/a`).slice(0, -20));
    await until(() => server.output().includes("The last good configuration stays in use"));
    expect((await server.get("/")).text).toBe("new");
  });

  test("serves what is dropped into a deploy folder, and the highest version", async () => {
    const cwd = tempTree({
      "resin.conf":
        '<resin><cluster><host id=""><web-app-deploy path="webapps" versioning="true"/></host></cluster></resin>',
      "webapps/ROOT-1.9.war": zipOf({ "index.html": "old" }),
    });
    await using server = await startServer(["--conf", "resin.conf"], { cwd });
    const drop = () => replace(`${cwd}/webapps/ROOT-1.10.war`, zipOf({ "index.html": "new" }));
    expect(await watch(server, "new", drop)).toEqual(["old", "new"]);
  });
});

test("SIGHUP reloads although nothing has changed", async () => {
  await using server = await serve();
  server.process.kill("SIGHUP");
  await until(() => server.output().includes("Reloaded"));
  expect((await server.get("/")).text).toBe("old");
});

test("under --dev an edit shows on the next request, and errors show their reason", async () => {
  const page = "homes/acme/two/apps/site/resources/static/index.html";
  await using server = await serve({ "homes/acme/two/assembly.xml": manifest("site-2"), [page]: "0" }, ["--dev"]);
  for (const text of ["1", "2", "3"]) {
    writeTree(server.root, { [page]: text });
    expect((await server.get("/")).text).toBe(text);
  }
  expect((await server.get("/missing")).text).toContain("No public file is named /missing");
});

test("more archives than open-archives are all served", async () => {
  const names = Array.from({ length: 30 }, (_, index) => `s${index}`);
  const cwd = tempTree({
    ...Object.fromEntries(names.map((name) => [`root/homes/acme/${name}.zip`, siteZip(`${name}-1`, name)])),
    "root/homes/acme/web-apps.xml": webApps(...names.map((name) => [`/${name}`, "site", `${name}-1`])),
    "resin.conf": '<resin><cluster resource-root="root"><limits open-archives="4"/><host id=""/></cluster></resin>',
  });
  await using server = await startServer(["--conf", "resin.conf"], { cwd });
  expect(await Promise.all(names.map(async (name) => (await server.get(`/${name}/`)).text))).toEqual(names);
  if (process.platform === "linux") expect(openArchives(server.process.pid).length).toBeLessThanOrEqual(4);
});
