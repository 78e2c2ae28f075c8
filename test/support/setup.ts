import { afterAll, setDefaultTimeout } from "bun:test";
import { removeDatabases } from "./databases.ts";
import { removeTempTrees } from "./files.ts";

// Many tests start real processes, which is slow on a busy machine. Bun forgets the time-out after each file, and
// bunfig.toml has no setting for it, so it is set again as each file loads.
Bun.plugin({
  name: "test time-out",
  setup(build) {
    build.onLoad({ filter: /\.test\.ts$/ }, async ({ path }) => {
      setDefaultTimeout(60_000);
      return { contents: await Bun.file(path).text(), loader: "ts" };
    });
  },
});
afterAll(removeDatabases);
afterAll(removeTempTrees);
