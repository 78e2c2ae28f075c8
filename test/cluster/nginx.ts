import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tempTree } from "../support/files.ts";
import { freePort, request, until } from "../support/server.ts";

const NGINX = Bun.which("nginx", { PATH: `${process.env.PATH}:/usr/sbin` });

/** Under `CI` nothing is skipped, so the tests fail instead. */
export function lacksNginx() {
  if (NGINX || process.env.CI) return false;
  console.warn("Skipping the tests that need nginx, which is not installed");
  return true;
}

/** nginx with the Compose file's own configuration, moved to loopback. Use it with `await using`. */
export async function startBalancer(nodes) {
  const own = { port: freePort(), adminPort: freePort() };
  const addressOf = ({ port, adminPort }, written) => `127.0.0.1:${written === "8080" ? port : adminPort}`;
  const sites = readFileSync(join(import.meta.dir, "../../deploy/nginx.conf"), "utf8")
    .replace(/node(\d):(\d+)/g, (_, number, port) => addressOf(nodes[number - 1], port))
    .replace(/listen (\d+)/g, (_, port) => `listen ${addressOf(own, port)}`);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const folder = tempTree({
    "nginx.conf": `daemon off; master_process off; pid nginx.pid; events {}
      http { access_log off; ${temporary.join(" ")} add_header X-Nodes $upstream_addr always; ${sites} }`,
  });
  const child = Bun.spawn([NGINX ?? "nginx", "-e", "error.log", "-p", folder, "-c", "nginx.conf"]);
  const stop = async () => {
    child.kill();
    await child.exited;
  };
  await until(() => request(own.adminPort, "/healthz").catch(() => false), "nginx to start").catch(async (error) => {
    await stop();
    throw error;
  });
  return { ...own, [Symbol.asyncDispose]: stop };
}
