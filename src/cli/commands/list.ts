import { identityOf } from "../../assembly/identity.ts";
import type { Listing } from "../../release/releases.ts";
import { defineCommand, JSON_OPTION } from "../command.ts";
import { openReleases, requireRoot, TARGET_OPTIONS } from "../open-releases.ts";
import { columns, printJson } from "../output.ts";
import { reportingRefusal, SHELF_OPTIONS } from "../release-options.ts";

const RECENT = 10;

export const command = defineCommand({
  operands: ["[BASENAME]"],
  options: {
    ...SHELF_OPTIONS,
    history: { type: "flag", help: `Show the whole history, not the last ${RECENT} changes` },
    ...TARGET_OPTIONS,
    ...JSON_OPTION,
  },
  examples: ["copal list", "copal list com-acme-shop --account acme --history"],
  run: (options, [basename]) =>
    reportingRefusal(options.json, async () => {
      requireRoot(options);
      await using releases = await openReleases(options);
      const listing = await releases.list({ account: options.account, shared: options.shared, basename });
      if (options.json) printJson(listing);
      else console.log(tablesOf(listing, options.history ? Infinity : RECENT).join("\n\n"));
      return 0;
    }),
});

function tablesOf({ assemblies, history, nodes = [] }: Listing, most: number): string[] {
  const table = (head: string[], rows: string[][]): string[] => (rows.length > 0 ? [columns([head, ...rows])] : []);
  const builds = assemblies.map((it) => {
    const uses = [...it.uris, ...it.importedBy].join(", ");
    return [it.account ?? "(shared)", identityOf(it), String(it.interface), it.status, uses];
  });
  const changes = history
    .slice(0, most)
    .map(({ time, actor, summary }) => [time.replace(/\.\d+Z$/, "Z"), actor, summary]);
  const states = nodes.map(({ name, release, isCurrent, isLive, seen, problem = "" }) => {
    return [name, String(release), !isLive ? "gone" : isCurrent ? "current" : "behind", seen, problem];
  });
  return [
    ...(builds.length > 0
      ? table(["ACCOUNT", "ASSEMBLY", "INTERFACE", "STATUS", "USED BY"], builds)
      : ["Nothing is installed"]),
    ...table(["WHEN", "WHO", "WHAT"], changes),
    ...table(["NODE", "RELEASE", "STATUS", "SEEN", ""], states),
  ];
}
