import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempTree } from "../test/support/files.ts";
import { request } from "../test/support/server.ts";
import { type Finding, whole } from "./report.ts";
import { manySites, SMALL, SMALL_PATH, smallRoot, stylesheet } from "./roots.ts";
import { compileBareBun, type Running, startCaddy, startCopal, startNginx } from "./servers.ts";
import { type Ask, compare, type Load, type Rate } from "./wrk.ts";

const REAL_SITE = "/usr/share/doc/python3/html";
const GZIP = { "accept-encoding": "gzip" };
const small: Ask = { path: SMALL_PATH, isRight: (body) => body.toString() === SMALL };
const load = (server: Running, ...asks: Ask[]): Load => ({ server, asks });

function against(work: string, ours: Rate, theirs: Rate, atLeast: number): Finding {
  const detail = `${whole(ours.perSecond)} and ${whole(theirs.perSecond)} a second`;
  return { work, value: ours.perSecond / theirs.perSecond, atLeast, detail };
}

export async function* hotFile(): AsyncGenerator<Finding> {
  const documents = tempTree({ [SMALL_PATH]: SMALL });
  await using copal = await startCopal("--root", smallRoot());
  await using nginx = await startNginx(documents);
  await using caddy = await startCaddy(documents);
  await using bare = await (await compileBareBun(SMALL))();
  const [ours, ofNginx, ofCaddy, ofBare] = await compare(
    load(copal, small),
    load(nginx, small),
    load(caddy, small),
    load(bare, small),
  );
  yield against("Hot 4 KB file through an import, to nginx", ours, ofNginx, 1.2);
  yield against("The same, to Caddy", ours, ofCaddy, 4);
  yield against("The same, to a bare `Bun.serve`", ours, ofBare, 0.9);
  const detail = `${ours.p99.toFixed(2)} and ${ofNginx.p99.toFixed(2)} ms`;
  yield { work: "Its p99 latency, to nginx's", value: ours.p99 / ofNginx.p99, atMost: 1, detail };
}

export async function* otherAnswers(): AsyncGenerator<Finding> {
  const [path, text] = ["/css/large.css", stylesheet(100_000)];
  await using copal = await startCopal("--root", smallRoot({ [path]: text }));
  await using nginx = await startNginx(
    tempTree({ [SMALL_PATH]: SMALL, [path]: text, [`${path}.gz`]: Bun.gzipSync(text) }),
  );
  const revalidating = async (server: Running): Promise<Load> => {
    const headers = { "if-none-match": (await request(server.port, SMALL_PATH)).headers.etag };
    return load(server, { path: SMALL_PATH, headers, status: 304, isRight: (body) => body.length === 0 });
  };
  const gzip: Ask = { path, headers: GZIP, isRight: (body) => body.toString() === text };
  const missing: Ask = { path: "/css/none.css", status: 404, isRight: (body) => body.includes("Not Found") };
  yield against("100 KB text with gzip, to nginx", ...(await compare(load(copal, gzip), load(nginx, gzip))), 1);
  yield against("A 304, to nginx", ...(await compare(await revalidating(copal), await revalidating(nginx))), 1);
  yield against("A 404, to nginx", ...(await compare(load(copal, missing), load(nginx, missing))), 1);
}

export async function* realSite(): AsyncGenerator<Finding> {
  const [documents, folder] = [
    tempTree(),
    tempTree({
      "resin.conf": '<resin><cluster><host id=""><web-app id="/" archive-path="site.zip"/></host></cluster></resin>',
    }),
  ];
  await Bun.$`cp -rL ${REAL_SITE}/. ${documents} && cd ${documents} && zip -qr ${folder}/site.zip .`;
  const names = readdirSync(documents, { recursive: true, encoding: "utf8" }).filter(
    (name) => !name.startsWith(".") && statSync(join(documents, name)).isFile(),
  );
  const asks = names.map((name): Ask => {
    const bytes = readFileSync(join(documents, name));
    const gzipped = Bun.gzipSync(bytes);
    if (gzipped.length < bytes.length) writeFileSync(join(documents, `${name}.gz`), gzipped);
    return { path: encodeURI(`/${name}`), headers: GZIP, isRight: (body) => body.equals(bytes) };
  });
  await using copal = await startCopal("--conf", `${folder}/resin.conf`);
  await using nginx = await startNginx(documents);
  const work = `All ${whole(asks.length)} files of python3-doc`;
  yield against(`${work} with gzip, to nginx`, ...(await compare({ server: copal, asks }, { server: nginx, asks })), 1);
  const plain = asks.map((ask) => ({ ...ask, headers: {} }));
  yield against("The same without gzip", ...(await compare(load(copal, ...plain), load(nginx, ...plain))), 1);
}

export async function* manyHosts(): AsyncGenerator<Finding> {
  const { conf, hosts } = manySites(1000);
  await using large = await startCopal("--conf", conf);
  await using copal = await startCopal("--root", smallRoot());
  // Two requests, so that wrk does the same work for both.
  const rates = await compare(load(large, ...hosts.map((host) => ({ ...small, host }))), load(copal, small, small));
  yield against("1,000 hosts and assemblies, 20 imports deep, to the small root", ...rates, 0.9);
}

export async function* pages(): AsyncGenerator<Finding> {
  await using copal = await startCopal("--root", smallRoot());
  await using nginx = await startNginx(tempTree({ [SMALL_PATH]: SMALL }));
  const page = (path: string, quantity: number): Load =>
    load(copal, {
      path,
      isRight: (body) => ['value="Ada"', `value="${quantity}"`, "hello</textarea>"].every((it) => body.includes(it)),
    });
  const [plain, scripted, file] = await compare(page("/page", 3), page("/scripted", 42), load(nginx, small));
  yield against("The eight-widget page, to nginx's 4 KB file", plain, file, 0.25);
  yield against("The same with one JavaScript event", scripted, file, 0.12);
}
