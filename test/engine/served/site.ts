import { readdirSync, readFileSync } from "node:fs";
import { applicationXml } from "../../application/support.ts";
import { assemblyZip, webApps } from "../../support/assemblies.ts";
import { tempTree } from "../../support/files.ts";
import { startServer, until } from "../../support/server.ts";

export const HAS_PROC = process.platform === "linux";

/** An application that answers every request from one event. */
export const answering = (language, code, more = {}) => ({
  "application.xml": applicationXml({ events: { application_queryNextPage: [language, code] }, ...more }),
  "main.xml": "<page/>",
});

/** An account's home, with each of `applications` (its files, by its name) mounted at `/NAME`. */
export function home(account, applications, options = {}) {
  const files = Object.entries(applications).flatMap(([name, own]) =>
    Object.entries(own).map(([path, text]) => [`apps/${name}/${path}`, text]),
  );
  return {
    [`root/homes/${account}/site.zip`]: assemblyZip("site-1", Object.fromEntries(files), options),
    [`root/homes/${account}/web-apps.xml`]: webApps(
      ...Object.keys(applications).map((name) => [`/${name}`, name, "site"]),
    ),
  };
}

/** A servlet that answers with what `body` returns, at `/servlet` of every account's host. */
export const servlet = (body) => ({
  "web/WEB-INF/classes/test/Hello.ts": `async function run(request, env, context) { ${body}\n}
    export default { fetch: async (...all) => new Response(String(await run(...all))) };`,
});

/** Runs `copal serve` on `files`. Account `acme` is at `acme.test`, and `settings` go inside `http-server`. */
export async function serveAccounts(files, settings = "", args = []) {
  const hasServlet = Object.keys(files).some((name) => name.startsWith("web/"));
  const webApp = `<web-app id="/servlet" document-directory="web">
    <servlet servlet-name="hello" servlet-class="test.Hello"><init-param secret="s3cret"/></servlet>
    <servlet-mapping url-pattern="/*" servlet-name="hello"/>
  </web-app>`;
  const accounts = new Set(Object.keys(files).flatMap((name) => /^root\/homes\/(\w+)/.exec(name)?.[1] ?? []));
  const hosts = [...accounts].map(
    (name) => `<host id="${name}.test" account="${name}">${hasServlet ? webApp : ""}</host>`,
  );
  const conf = `<caucho.com><http-server resource-root="root">${settings}${hosts.join("")}</http-server></caucho.com>`;
  const cwd = tempTree({ "root/": "", "resin.conf": conf, ...files });
  const server = await startServer(["--conf", "resin.conf", ...args], { cwd });
  return {
    ...server,
    cwd,
    ask: (account, path, options = {}) => server.get(path, { host: `${account}.test`, ...options }),
    /** The log's line about the error whose id the reply shows. */
    async causeOf({ status, text }) {
      const id = /\b[0-9a-f]{12}\b/.exec(text)?.[0];
      if (!id) throw new Error(`Expected an error, and got ${status} ${text}`);
      return await until(() => new RegExp(`${id}.*`).exec(server.output())?.[0], `error ${id} in the log`);
    },
  };
}

/** The state and the parent of a process that still exists. */
function statusOf(pid) {
  try {
    const [state, parent] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
    return { state, parent: Number(parent) };
  } catch {
    return undefined;
  }
}

export const isAlive = (pid) => (statusOf(pid)?.state ?? "Z") !== "Z";

export function childrenOf(parent) {
  const pids = readdirSync("/proc").map(Number).filter(Boolean);
  return pids.filter((pid) => statusOf(pid)?.parent === parent && isAlive(pid));
}
