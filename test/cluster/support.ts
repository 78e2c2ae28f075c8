import { connect, createServer } from "node:net";
import { join } from "node:path";
import { ClusterDatabase } from "../../src/cluster/database.ts";
import { lockFiles, storeRelease } from "../../src/cluster/repository.ts";
import { readClusterUrl } from "../../src/cluster/url.ts";
import { applicationXml, pageXml } from "../application/support.ts";
import { assemblyZip, webApps } from "../support/assemblies.ts";
import { tempTree } from "../support/files.ts";
import { COPAL, copal, freePort, request, startServer, until } from "../support/server.ts";

export const PASSWORD = "s3cret-pw";
export const MiB = 1024 * 1024;

/** Use it with `await using`. */
export function openDatabase(url) {
  return new ClusterDatabase(readClusterUrl(url));
}

/** Commits a release with no planning. A file that is `null` is removed. */
export async function release(url, files) {
  await using database = openDatabase(url);
  await using transaction = await database.begin("write");
  await lockFiles(transaction.query);
  const entries = Object.entries(files);
  const written = entries.flatMap(([name, content]) =>
    content === null ? [] : { name, source: Buffer.from(content) },
  );
  const removed = entries.flatMap(([name, content]) => (content === null ? name : []));
  await storeRelease(transaction.query, written, removed);
  await transaction.commit();
}

/** A node with its root and state in `folder`. To restart one, give its `folder`, and perhaps its ports. */
export async function startNode(url, { folder = tempTree(), port = 0, adminPort = 0, args = [], env = {} } = {}) {
  const all = ["--cluster-url", url, "--admin-port", String(adminPort), ...args];
  const server = await startServer(all, { cwd: folder, port, env });
  const text = async (path) => (await server.get(path)).text;
  return { ...server, folder, root: join(folder, "resource-root"), text };
}

/** Like `startNode`, but does not wait for it to be ready. */
export function spawnNode(url, { folder = tempTree(), port = freePort(), adminPort = freePort() } = {}) {
  const listen = ["--address", "127.0.0.1", "--port", String(port), "--admin-port", String(adminPort)];
  const log = Bun.file(join(tempTree(), "log"));
  const child = Bun.spawn([...COPAL, "serve", "--cluster-url", url, ...listen], {
    cwd: folder,
    stdout: "ignore",
    stderr: log,
  });
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return child.exited;
  };
  const probe = async (path) => (await request(adminPort, path).catch(() => undefined))?.status;
  const root = join(folder, "resource-root");
  return {
    folder,
    root,
    port,
    adminPort,
    probe,
    stop,
    log: () => Bun.file(log.name).text(),
    [Symbol.asyncDispose]: () => stop(),
  };
}

/** Runs a command that must succeed on a cluster, and gives what it printed. */
export async function onCluster(url, ...args) {
  const { status, stdout, stderr } = await copal([...args, "--cluster-url", url]);
  if (status !== 0) throw new Error(`copal ${args.join(" ")} ended with ${status}: ${stdout}${stderr}`);
  return stdout;
}

export function fileOf(bytes) {
  return join(tempTree({ "release.zip": bytes }), "release.zip");
}

export function noise(size) {
  const bytes = Buffer.alloc(size);
  for (let start = 0; start < size; start += 65_536) crypto.getRandomValues(bytes.subarray(start, start + 65_536));
  return bytes;
}

/** A form of three pages at /shop, with a stylesheet of its build, and a poolable application at /pool. */
export function shopZip(build, more = {}) {
  const step = (field, next) =>
    pageXml({
      widgets: {
        [field]: { type: "com.dynamide.edit", field, caption: field },
        go: { type: "com.dynamide.submit", caption: "Next" },
      },
      events: { go_onClick: ["typescript", `event.jumpToPage("${next}");`] },
      body: `$session.getInclude("resources/css/shop.css") Build ${build} asks for ${field}: {{${field}}}{{go}}`,
    });
  const summary = "$session.name of $session.city, $session.getCurrentLanguageCode(), $session.getVisitedPages()";
  const files = {
    "web-apps.xml": webApps(["/shop", "shop"], ["/pool", "pool"]),
    "apps/shop/application.xml": applicationXml({
      pages: ["first", "second", "done"],
      fields: { name: "", city: "" },
      defaultLanguage: "en",
      events: {
        application_onAction: 'if (event.action.equals("where")) event.returnSource(session.getCurrentPageID());',
      },
    }),
    "apps/shop/first.xml": step("name", "second"),
    "apps/shop/second.xml": step("city", "done"),
    "apps/shop/done.xml": pageXml({ body: `Build ${build} thanks [${summary}]` }),
    "apps/shop/resources/intl/intlres-es.properties": "done.title=Gracias",
    "apps/shop/resources/css/shop.css": `/* build ${build} */`,
    "apps/shop/resources/static/build.txt": String(build),
    "apps/pool/application.xml": applicationXml({ poolable: "true" }),
    "apps/pool/main.xml": pageXml({ body: "pooled" }),
  };
  return assemblyZip(`shop-${build}`, { ...files, ...more }, { imports: ["com-dynamide-lib,1,1+"] });
}

export function shopRoot(build) {
  return {
    [`homes/acme/assemblies/shop-${build}.zip`]: shopZip(build),
    "homes/acme/web-apps.xml": webApps(["/shop", "shop", `shop-${build}`], ["/pool", "pool", `shop-${build}`]),
  };
}

/** A visitor of the shop who keeps its cookie, whichever port each step goes to. */
export class Shopper {
  cookie = "";
  replies = [];

  async open(port, query = "", options = {}) {
    const headers = { cookie: this.cookie, "accept-language": this.cookie ? "en" : "es", ...options.headers };
    const reply = await request(port, `/shop${query}`, { ...options, host: "shop.test", headers });
    this.replies.push(reply);
    this.cookie = reply.headers["set-cookie"]?.[0].split(";")[0] ?? this.cookie;
    if (reply.status !== 200) throw new Error(`The shop answered ${reply.status}: ${reply.text}`);
    return reply.text;
  }

  /** Fills in the field of the page that was last shown, and presses its button. */
  answer(port, page, fields) {
    const body = String(new URLSearchParams({ page, ...fields, [`${page}_go`]: "Next" }));
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    return this.open(port, "", { method: "POST", body, headers });
  }
}

/** A way to the database that goes silent once `allowance` bytes have come from it, as a cut cable would. */
export async function startRelay(url, allowance = Infinity) {
  const target = new URL(url);
  const sockets = new Set();
  const relay = { allowance, url: "", [Symbol.dispose]() {} };
  const server = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname);
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => [client, upstream].map((each) => each.destroy()));
    }
    client.pipe(upstream);
    upstream.on("data", (bytes) => {
      relay.allowance -= bytes.length;
      if (relay.allowance > 0) client.write(bytes);
      else upstream.pause();
    });
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  relay.url = Object.assign(new URL(url), { hostname: "127.0.0.1", port: server.address().port }).href;
  relay[Symbol.dispose] = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return relay;
}

/** Waits until every node gives `text` for `path`. */
export async function allServe(nodes, path, text) {
  for (const node of nodes) await until(async () => (await node.text(path)) === text, `${path} to be ${text}`);
}
