import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { tempTree } from "../test/support/files.ts";
import { freePort } from "../test/support/server.ts";

const SERVER_CORE = "0";
/** A static page of the sample. Any answer shows that a server is up. */
const FIRST_PATH = "/~orchard/";
const PATIENCE = 120_000;

export interface Running extends AsyncDisposable {
  readonly url: string;
  readonly port: number;
  readonly pid: number;
  /** Milliseconds from the start of the process to its first response. */
  readonly startTime: number;
  output(): string;
}

/** `COPAL=FILE` measures that executable. Without it, one is built. */
export const EXECUTABLE = process.env.COPAL ? resolve(process.env.COPAL) : await build();

async function build(): Promise<string> {
  const file = join(tempTree(), "copal");
  await Bun.$`${process.execPath} ${import.meta.dir}/../scripts/build.ts ${file}`.quiet();
  return file;
}

/** The server, and every process that it starts, gets one core. */
async function start(port: number, command: readonly string[], env: Record<string, string> = {}): Promise<Running> {
  const cwd = tempTree();
  const log = Bun.file(join(cwd, "log"));
  const began = performance.now();
  const child = Bun.spawn(["taskset", "-c", SERVER_CORE, ...command], {
    cwd,
    env: { PATH: `${process.env.PATH}:/usr/sbin`, HOME: cwd, ...env },
    stdout: "ignore",
    stderr: log,
  });
  const output = (): string => readFileSync(join(cwd, "log"), "utf8");
  const stop = async (): Promise<void> => {
    child.kill();
    await child.exited;
  };
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(url + FIRST_PATH, { proxy: false }).catch(() => undefined))) {
    if (child.exitCode !== null || performance.now() - began > PATIENCE) {
      await stop();
      throw new Error(`${command[0]} did not start: ${output()}`);
    }
    await Bun.sleep(1);
  }
  return { url, port, pid: child.pid, startTime: performance.now() - began, output, [Symbol.asyncDispose]: stop };
}

export function startCopal(...args: string[]): Promise<Running> {
  const port = freePort();
  return start(port, [EXECUTABLE, "serve", "--address", "127.0.0.1", "--port", `${port}`, ...args]);
}

export function startNginx(documents: string): Promise<Running> {
  const port = freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  const folder = tempTree({
    "nginx.conf": `daemon off; pid nginx.pid; worker_processes 1; worker_rlimit_nofile 8192; error_log stderr crit;
      events { worker_connections 1024; }
      http {
        include /etc/nginx/mime.types; ${temporary.join(" ")}
        sendfile on; tcp_nopush on; gzip_static on; access_log off; log_not_found off; keepalive_requests 100000000;
        open_file_cache max=4096; open_file_cache_errors on;
        server { listen 127.0.0.1:${port}; root ${documents}; }
      }`,
  });
  // Under root, nginx's worker is another user.
  for (const path of [documents, dirname(documents)]) chmodSync(path, 0o755);
  return start(port, ["nginx", "-e", "stderr", "-p", folder, "-c", "nginx.conf"]);
}

export function startCaddy(documents: string): Promise<Running> {
  const port = freePort();
  return start(port, ["caddy", "file-server", "--listen", `127.0.0.1:${port}`, "--root", documents]);
}

/** Compiles a `Bun.serve` whose handler answers everything with `text`, and gives what starts it. */
export async function compileBareBun(text: string): Promise<() => Promise<Running>> {
  const folder = tempTree({
    "bare.js": `const body = Buffer.from(${JSON.stringify(text)});
      const init = { headers: new Headers({ "content-type": "text/css" }) };
      Bun.serve({ hostname: "127.0.0.1", development: false, fetch: () => new Response(body, init) });`,
  });
  const outfile = join(folder, "bare");
  await Bun.build({ entrypoints: [join(folder, "bare.js")], compile: { outfile } });
  return () => {
    const port = freePort();
    return start(port, [outfile], { PORT: `${port}` });
  };
}

/** In MiB. */
export function residentSize(pid: number): number {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

export function descriptorCount(pid: number): number {
  return readdirSync(`/proc/${pid}/fd`).length;
}

export function childrenOf(pid: number): number[] {
  return (
    Bun.spawnSync(["ps", "-o", "pid=", "--ppid", `${pid}`])
      .stdout.toString()
      .match(/\d+/g)
      ?.map(Number) ?? []
  );
}
