import { resolve } from "node:path";
import { subjectOf } from "../../application/offline/subjects.ts";
import { isGrantedTo } from "../../data/open-databases.ts";
import { CopalError } from "../../problem.ts";
import { publish } from "../../release/publish.ts";
import { publishWatched } from "../../release/trials.ts";
import { spacesOf } from "../../routing/host.ts";
import type { Mount } from "../../routing/mount.ts";
import type { ResourceRoot } from "../../routing/resource-root.ts";
import type { Snapshot } from "../../routing/snapshot.ts";
import { defineCommand, JSON_OPTION, UsageError } from "../command.ts";
import { openSite } from "../open-site.ts";
import { counted, printJson, printProblems, statusFor } from "../output.ts";
import { SITE_OPTIONS } from "../site-options.ts";

export const command = defineCommand({
  operands: ["URI"],
  options: {
    out: { type: "text", value: "DIR", required: true, help: "The folder to write into. Other files in it stay" },
    ...SITE_OPTIONS,
    ...JSON_OPTION,
  },
  examples: ["copal publish --out public /shop", "copal publish --conf resin.conf --out public http://docs.acme.test/"],
  async run(options, [uri = ""]) {
    await using site = await openSite(options);
    const { root, mount, servedAt } = await findMount(site.snapshot, uri);
    const { application, account } = mount;
    if (!application) throw new CopalError(mount.reason, mount.mapping.at);
    const { limits, stateDirectory, databases } = site.snapshot.configuration;
    const grants = databases.filter((grant) => isGrantedTo(grant, account));
    const out = resolve(options.out);
    const { files, problems } = application.isStatic
      ? await publish({ searchPath: application.searchPath, publication: undefined, servedAt, out })
      : await publishWatched(subjectOf(root, application), { account, stateDirectory, grants, limits, servedAt, out });
    if (options.json) {
      printJson({ out, files, problems });
    } else {
      printProblems(problems);
      console.log(`Wrote ${counted(files.length, "file")} to ${out}`);
    }
    return statusFor(problems);
  },
});

/** A URI is looked for on each host in turn, and a URL on its own host alone. */
async function findMount(
  { hosts, hostTable }: Snapshot,
  uri: string,
): Promise<{ root: ResourceRoot; mount: Mount; servedAt: string }> {
  const url = /^https?:/i.test(uri) ? URL.parse(uri) : undefined;
  if (url === null) throw new UsageError(`Cannot publish "${uri}": it is not a URL`);
  const path = `/${url ? decodeURI(url.pathname) : uri}/`.replace(/\/+/g, "/");
  const port = Number(url?.port || (url?.protocol === "https:" ? 443 : 80));
  const spaces = (url ? [(await hostTable.find({ name: url.hostname, port })).host] : hosts).flatMap((host) =>
    host ? spacesOf(host) : [],
  );
  for (const { space, contextPath } of spaces) {
    const match = path.startsWith(`${contextPath}/`) ? space.match(path.slice(contextPath.length)) : undefined;
    if (match?.pathInfo === "/")
      return { root: space.root, mount: match.mount, servedAt: contextPath + match.mountPath };
  }
  const known = spaces.flatMap(({ space, contextPath }) =>
    space.mounts.flatMap((mount) =>
      space
        .pathsOf(mount)
        .slice(0, 1)
        .map((each) => contextPath + each || "/"),
    ),
  );
  const advice =
    known.length > 0 ? `Name one of ${[...new Set(known)].slice(0, 20).join(", ")}` : "Run copal check to see why";
  throw new CopalError(`No application is mounted at "${uri}". ${advice}`);
}
