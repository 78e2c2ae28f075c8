import { builtInLibrary } from "../../src/application/library/volume.ts";
import { loadConfiguration } from "../../src/config/load.ts";
import { parseTarget } from "../../src/http/request-target.ts";
import { formatProblem } from "../../src/problem.ts";
import { SnapshotLoader } from "../../src/routing/loader.ts";
import { route } from "../../src/routing/route.ts";
import { tempTree } from "./files.ts";

/** Loads `files` in this process: as a resource root, or by the `resin.conf` among them. Use it with `using`. */
export async function loadSite(files, overrides = {}) {
  const folder = tempTree(files);
  const hasFile = "resin.conf" in files;
  const log = [];
  const loader = new SnapshotLoader({
    readConfiguration: () =>
      loadConfiguration({
        file: hasFile ? `${folder}/resin.conf` : undefined,
        overrides: hasFile ? overrides : { root: folder, ...overrides },
      }),
    builtIn: builtInLibrary(),
    monitors: { log: (_, message) => log.push(message), runScript: async () => false },
    dev: false,
  });
  const site = {
    folder,
    log,
    snapshot: await loader.load(),
    async reload() {
      const previous = site.snapshot;
      site.snapshot = await loader.load(previous);
      previous.release();
    },
    problems: () => site.snapshot.problems.map((it) => formatProblem(it).replaceAll(`${folder}/`, "")),
    /** A file's text, a redirect's location, or else the status or the kind of target. */
    async get(url) {
      const asked = parseTarget(new URL(url, "http://localhost").href);
      if (typeof asked === "string") return 400;
      const request = { ...asked, method: "GET", clientAddress: "127.0.0.1", header: () => undefined };
      const { target, guard } = await route(site.snapshot, request);
      if (guard) return "sign in";
      if (target.kind === "file") return Buffer.from(target.file.bytes()).toString();
      return target.kind === "redirect" ? `to ${target.location}` : (target.status ?? target.kind);
    },
    /** What each of `expected`'s URLs gives, to compare with `expected`. */
    async answers(expected) {
      return Object.fromEntries(
        await Promise.all(Object.keys(expected).map(async (url) => [url, await site.get(url)])),
      );
    },
    [Symbol.dispose]: () => site.snapshot.release(),
  };
  return site;
}
