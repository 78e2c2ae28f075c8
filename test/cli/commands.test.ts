import { describe, expect, test } from "bun:test";
import { version } from "../../package.json";
import { COMMANDS } from "../../src/cli/commands.ts";
import { assemblyZip, manifest, siteZip, webApps } from "../support/assemblies.ts";
import { tempTree, zipOf } from "../support/files.ts";
import { copal, freePort, startServer } from "../support/server.ts";

const root = tempTree({
  "assemblies/theme-9.zip": assemblyZip("theme-9", { "resources/css/a.css": "nine" }),
  "assemblies/theme-10.zip": assemblyZip("theme-10", { "resources/css/a.css": "ten" }),
  "homes/acme/shop.zip": siteZip("shop-1", "shop", {}, { imports: ["theme,1,9+"] }),
  "homes/acme/web-apps.xml": webApps(["/shop", "site", "shop-1"]),
});

describe("the command line", () => {
  test("prints its version", async () => {
    expect(await copal(["--version"])).toMatchObject({ stdout: `copal ${version}\n`, status: 0 });
  });

  test.each(Object.keys(COMMANDS))("has help with an example for %s", async (name) => {
    const { stdout, status } = await copal([name, "--help"]);
    expect(stdout).toMatch(new RegExp(`Examples?:?\\n\\s+.*copal ${name}\\b`));
    expect(status).toBe(0);
  });

  test.each([
    [["sreve"], 'Did you mean "serve"'],
    [["serve", "--prot", "80"], 'Did you mean "--port"'],
    [["serve", "--port", "eighty"], 'needs a whole number, not "eighty"'],
    [["serve", "--port=70000"], "up to 65535"],
    [["check", "--root"], "--root needs a value"],
    [["check", "extra"], 'Unexpected argument "extra"'],
    [["explain"], "URL is missing"],
  ])("exits with 2 and names the slip in %j", async (args, message) => {
    const { stderr, status } = await copal(args);
    expect(stderr).toContain(message);
    expect(status).toBe(2);
  });

  test("takes an option with one dash, two dashes, an equals sign, or from a variable that a flag beats", async () => {
    const runs = await Promise.all([
      copal(["check", "-root", root]),
      copal(["check", `--root=${root}`]),
      copal(["check"], { env: { COPAL_ROOT: root } }),
      copal(["check", "--root", root], { env: { COPAL_ROOT: "/nowhere" } }),
    ]);
    for (const run of runs) expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining("3 assemblies") });
  });

  test("takes nothing from a .env in the working folder", async () => {
    const { stdout } = await copal(["check"], {
      cwd: tempTree({ ".env": `COPAL_ROOT=${root}`, "resource-root/": "" }),
    });
    expect(stdout).toContain("0 assemblies");
  });
});

describe("check", () => {
  test("lists every problem with its file and line, and exits with 1", async () => {
    const broken = tempTree({
      "assemblies/cut.zip": assemblyZip("cut-1").subarray(0, 40),
      "assemblies/crc.zip": zipOf({ "assembly.xml": manifest("crc-1"), "a.txt": { content: "abc", crc: 1 } }),
      "homes/acme/shop.zip": siteZip("shop-1", "", {}, { imports: ["theme,1,3"] }),
      "homes/acme/web-apps.xml": webApps(
        ["/shop", "site", "shop"],
        ["/a/../b", "site", "shop"],
        ["/c", "sight", "shop"],
      ),
    });
    const { stdout, status } = await copal(["check", "--root", broken, "--json"]);
    const found = JSON.parse(stdout).problems.map(({ file, line }) => `${file.slice(broken.length)}:${line ?? ""}`);
    expect(found.sort()).toEqual([
      "/assemblies/crc.zip!/a.txt:",
      "/assemblies/cut.zip:",
      "/homes/acme/shop.zip!/assembly.xml:1",
      "/homes/acme/web-apps.xml:3",
      "/homes/acme/web-apps.xml:4",
    ]);
    expect(status).toBe(1);
  });
});

describe("explain", () => {
  test("shows the host, the mapping, the builds, each place searched and the file", async () => {
    const { stdout, status } = await copal(["explain", "/shop/css/a.css", "--root", root]);
    for (const step of [
      /host .*default host/,
      /mapping .*web-apps\.xml:2/,
      /import .*theme-10 .*best of the builds 10 \(shared\), 9/,
      /search .*shop\.zip!\/apps\/site\/resources\/css\/a\.css: nothing/,
      /result .*theme-10\.zip!\/resources\/css\/a\.css as text\/css/,
    ])
      expect(stdout).toMatch(step);
    expect(status).toBe(0);
  });

  test("exits with 1 for a URL that leads nowhere", async () => {
    const { stdout, status } = await copal(["explain", "/nowhere", "--root", root, "--json"]);
    expect([JSON.parse(stdout).result.status, status]).toEqual([404, 1]);
  });
});

describe("serve and health", () => {
  test("serve prints the URLs to open, and health asks its admin port", async () => {
    await using server = await startServer(["--root", root, "--admin-port", "0"]);
    expect(server.output()).toContain(`:${server.port}/shop`);
    expect(await copal(["health", "--admin-port", `${server.adminPort}`])).toMatchObject({ status: 0 });
  });

  test("health fails when nothing answers", async () => {
    const { stderr, status } = await copal(["health", "--admin-port", `${freePort()}`]);
    expect([stderr, status]).toEqual([expect.stringContaining("Nothing answers"), 1]);
  });

  test("a port in use is one clear line", async () => {
    await using server = await startServer(["--root", root]);
    const { stderr, status } = await copal([
      "serve",
      "--root",
      root,
      "--address",
      "127.0.0.1",
      "--port",
      `${server.port}`,
    ]);
    expect([stderr, status]).toEqual([expect.stringMatching(/^copal: .*the port is in use.*\n$/), 1]);
  });
});
