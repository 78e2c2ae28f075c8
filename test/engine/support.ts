import { Engines } from "../../src/engine/supervisor.ts";
import { DEFAULT_LIMITS } from "../../src/limits.ts";
import { tempTree } from "../support/files.ts";

export const MiB = 1024 * 1024;

export const folderLocator = (files) => ({ kind: "directory", path: tempTree(files), prefix: "", stamp: "" });

/** A servlet whose script is `code`, with `files` beside it in the web-app. */
export function servletOf(code, { files = {}, script = "WEB-INF/classes/test/Hello.ts", ...more } = {}) {
  const volume = folderLocator({ [script]: code, ...files });
  return { id: volume.path, revision: "1", account: "acme", volume, script, initParams: {}, databases: [], ...more };
}

/** A servlet that runs `body`, and answers with what that returns: as JSON, unless it is a response. */
export function servletRunning(body, options = {}) {
  const code = `async function run(request, env, context) { ${body}\n}
    export default { async fetch(...all) { const result = await run(...all); return result instanceof Response ? result : Response.json(result ?? null); } };`;
  return servletOf(code, options);
}

export function requestFor(target = "/", { method = "GET", headers = {}, body = undefined, ...more } = {}) {
  const [pathInfo, query = ""] = target.split("?");
  const bytes = body === undefined ? undefined : Buffer.from(body);
  return {
    method,
    origin: "http://acme.test",
    mountPath: "",
    pathInfo,
    query,
    headers,
    body: bytes,
    clientAddress: "192.0.2.1",
    ...more,
  };
}

function readable(response) {
  const text = Buffer.from(response.body).toString();
  return {
    ...response,
    text,
    detail: response.failure?.detail,
    header: (name) => new Headers(response.headers).get(name),
  };
}

/** Real engine processes. Use it with `await using`. */
export function startEngines({ limits = {}, ...more } = {}) {
  const log = [];
  const settings = {
    limits: { ...DEFAULT_LIMITS, scriptTime: 20_000, ...limits },
    dev: false,
    stateDirectory: tempTree(),
    clusterUrl: undefined,
    databases: [],
    outbound: [],
    log: (level, message) => log.push(`${level} ${message}`),
    ...more,
  };
  const engines = new Engines(settings);
  const ask = async (spec, target = "/", options = {}) =>
    readable(
      await engines["places" in spec ? "handleApplication" : "handleServlet"](spec, requestFor(target, options)),
    );
  const json = async (spec, target = "/", options = {}) => {
    const { text, detail } = await ask(spec, target, options);
    if (detail) throw new Error(detail);
    return JSON.parse(text);
  };
  return {
    engines,
    settings,
    log,
    ask,
    json,
    run: (body, target = "/", options = {}) => json(servletRunning(body), target, options),
    pids: () => engines.stats().engines.map(({ pid }) => pid),
    [Symbol.asyncDispose]: () => engines.close(),
  };
}
