import { request as httpRequest } from "node:http";
import { resolve } from "node:path";
import { selfCommand } from "../../src/self.ts";
import { tempTree } from "./files.ts";

/** `COPAL=dist/copal` runs the same tests against the built executable. */
export const COPAL = process.env.COPAL ? [resolve(process.env.COPAL)] : selfCommand();

/** Runs a command to its end. */
export async function copal(args, { cwd = tempTree(), env = {}, stdin = undefined } = {}) {
  const child = Bun.spawn([...COPAL, ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdin: stdin === undefined ? "ignore" : new Blob([stdin]),
    stdout: "pipe",
    stderr: "pipe",
  });
  const [stdout, stderr, status] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { stdout, stderr, status };
}

export function freePort() {
  const probe = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  const { port } = probe;
  probe.stop(true);
  return port;
}

/** Waits until `condition` gives something truthy, and gives that. */
export async function until(condition, what = String(condition), patience = 20_000) {
  const deadline = Date.now() + patience;
  for (;;) {
    const result = await condition();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for: ${what}`);
    await Bun.sleep(20);
  }
}

/** Unlike `fetch`, sends the path and headers exactly as given and decodes nothing. */
export function request(
  port,
  path,
  { method = "GET", host = `localhost:${port}`, headers = {}, body = undefined } = {},
) {
  return new Promise((done, fail) => {
    const options = { host: "127.0.0.1", port, path, method, agent: false, headers: { host, ...headers } };
    const outgoing = httpRequest(options, (reply) => {
      const chunks = [];
      reply.on("data", (chunk) => chunks.push(chunk));
      reply.on("error", fail);
      reply.on("end", () => {
        const bytes = Buffer.concat(chunks);
        done({ status: reply.statusCode, headers: reply.headers, bytes, text: bytes.toString() });
      });
    });
    outgoing.on("error", fail).end(body);
  });
}

/**
 * Starts `copal serve` on loopback, in a scratch folder. Use it with `await using`, or call `stop`.
 * With `port: null` the listeners come from the configuration file.
 */
export async function startServer(args, { cwd = tempTree(), env = {}, port = 0, command = [...COPAL, "serve"] } = {}) {
  const listen = port === null ? [] : ["--address", "127.0.0.1", "--port", String(port)];
  const child = Bun.spawn([...command, ...listen, ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdout: "pipe",
    stderr: "pipe",
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    (async () => {
      for await (const text of stream.pipeThrough(new TextDecoderStream())) output += text;
    })();
  }
  const stop = async (signal = "SIGTERM") => {
    child.kill(signal);
    return await child.exited;
  };
  await until(() => /^Ready/m.test(output) || child.exitCode !== null, "the server to start").catch(() =>
    stop("SIGKILL"),
  );
  if (!/^Ready/m.test(output)) throw new Error(`The server did not start: ${output}`);
  const portAfter = (label) => Number(new RegExp(`^${label} https?://\\S+:(\\d+)`, "m").exec(output)?.[1]);
  const bound = portAfter("Listening on");
  return {
    port: bound,
    adminPort: portAfter("Admin on"),
    url: `http://127.0.0.1:${bound}`,
    process: child,
    output: () => output,
    get: (path, options = {}) => request(bound, path, options),
    stop,
    [Symbol.asyncDispose]: () => stop(),
  };
}
