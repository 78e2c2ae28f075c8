import { availableParallelism, cpus } from "node:os";
import { removeTempTrees } from "../test/support/files.ts";
import { type Finding, formatFinding, isMet, TABLE_HEAD } from "./report.ts";

const TOOLS = ["nginx", "wrk", "caddy", "taskset", "zip", "curl"];
const missing = TOOLS.filter((tool) => !Bun.which(tool, { PATH: `${process.env.PATH}:/usr/sbin` }));
if (missing.length > 0 || availableParallelism() < 2) {
  console.error(`The benchmark needs Linux, two cores, and Debian's nginx-light wrk caddy zip curl python3-doc.`);
  if (missing.length > 0) console.error(`Missing: ${missing.join(", ")}`);
  process.exit(2);
}

try {
  const parts: Record<string, () => AsyncGenerator<Finding>> = {
    ...(await import("./throughput.ts")),
    ...(await import("./footprint.ts")),
    ...(await import("./downloads.ts")),
  };
  const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
  console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Bun ${Bun.version}\n\n${TABLE_HEAD}`);
  for (const name of asked) {
    const part = parts[name];
    if (!part) throw new Error(`There is no part "${name}". Choose from: ${Object.keys(parts).join(", ")}`);
    for await (const finding of part()) {
      console.log(formatFinding(finding));
      if (!isMet(finding)) process.exitCode = 1;
    }
  }
} finally {
  removeTempTrees();
}
