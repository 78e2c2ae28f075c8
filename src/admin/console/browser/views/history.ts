import type { HistoryEntry, InstalledBuild, Listing, NodeStatus } from "../../../../release/releases.ts";
import { api, hasRole } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { badge, button, type Context, card, confirmChange, faint, shelfOf, table, time, type View } from "../parts.ts";

const MOST_ENTRIES = 500;
const TONES = { deploy: "good", promote: "good", rollback: "warning", undeploy: "error" } as const;

export const history: View = {
  title: "History",
  lead: "Who changed what, newest first.",
  async render(context) {
    const { assemblies, history: all, nodes } = await api<Listing>("GET", "releases");
    const entries = all.slice(0, MOST_ENTRIES);
    const rows = entries.map((entry) => [
      time(entry.time),
      entry.actor,
      badge(entry.action, entry.action === "prune" || entry.action === "edit" ? "plain" : TONES[entry.action]),
      entry.account ?? faint(entry.basename ? "shared" : "all"),
      entry.summary,
      rollBackButton(entry, entries, assemblies, context),
    ]);
    const changes = table(["When", "Who", "Action", "Account", "What", ""], rows, "Nothing has been deployed yet.");
    const more = all.length > entries.length && h("p", { class: "empty" }, "Older changes are in copal list.");
    return [nodes && card("Nodes", nodeTable(nodes)), card("Changes", changes, more)];
  },
};

/** The latest release of an assembly can be undone, and an earlier one gone back to while its build is installed. */
function rollBackButton(
  entry: HistoryEntry,
  entries: readonly HistoryEntry[],
  builds: readonly InstalledBuild[],
  context: Context,
): Child {
  const { account, basename, build, action } = entry;
  const isRelease = (it: HistoryEntry): boolean => ["deploy", "promote", "rollback"].includes(it.action);
  if (!isRelease(entry) || !hasRole(context.session, "DEVELOPER", account)) return undefined;
  const isSame = (it: { account?: string; basename?: string }): boolean =>
    it.account === account && it.basename === basename;
  const latest = entries.find((it) => isSame(it) && isRelease(it));
  const installed = builds.filter(isSame);
  const offer = (text: string, to?: number): Child => {
    const rollBack = (): unknown =>
      confirmChange(context, "Roll back", "rollback", { basename, to, ...shelfOf(entry) });
    return button(text, rollBack, `${text}: ${basename} in ${account ?? "the shared assemblies"}`);
  };
  if (entry === latest) {
    return installed.some((it) => it.build < (build ?? 0) && it.status !== "withdrawn") && offer("Roll back");
  }
  const isThere = action !== "rollback" && build !== latest?.build && installed.some((it) => it.build === build);
  return isThere && offer(`Go to build ${build}`, build);
}

function nodeTable(nodes: readonly NodeStatus[]): Child {
  const rows = nodes.map(({ name, release, isLive, isCurrent, seen, version, problem }) => [
    name,
    release,
    [
      isLive ? badge(isCurrent ? "current" : "behind", isCurrent ? "good" : "warning") : badge("gone", "error"),
      problem,
    ],
    version,
    time(seen),
  ]);
  return table(["Node", "Release", "State", "Version", "Last seen"], rows, "No node has joined yet.");
}
