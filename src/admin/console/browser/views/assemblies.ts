import type { InstalledBuild, Listing } from "../../../../release/releases.ts";
import { api, hasRole } from "../api.ts";
import { type Child, h, show } from "../dom.ts";
import { importGraph } from "../import-graph.ts";
import {
  badge,
  button,
  type Context,
  card,
  code,
  confirmChange,
  faint,
  field,
  identityOf,
  select,
  shelfOf,
  table,
  type View,
} from "../parts.ts";

const TONES = { live: "good", unused: "plain", withdrawn: "warning" } as const;

export const assemblies: View = {
  title: "Assemblies",
  lead: "Every installed build, and what it imports.",
  async render(context) {
    const { assemblies: all } = await api<Listing>("GET", "releases");
    const names = context.session.accounts.map(({ name }) => [name, name] as const);
    const chooser = select([["", "All accounts"], ...names]);
    const content = h("div");
    const fill = (): void => {
      const builds = all.filter(({ account }) => !chooser.value || account === undefined || account === chooser.value);
      const rows = builds.map((build) => rowOf(build, context));
      const headings = ["Assembly", "Account", "Interface", "Status", "URIs", "Imports", ""];
      const graph = importGraph(builds, all);
      show(content, card("Import graph", graph), card("Builds", table(headings, rows, "Nothing is installed yet.")));
    };
    chooser.addEventListener("change", fill);
    fill();
    return [names.length > 1 && h("div", { class: "filter" }, field("Account", chooser)), content];
  },
};

function rowOf(build: InstalledBuild, context: Context): Child[] {
  const assembly = identityOf(build);
  const undeploy = (): unknown => confirmChange(context, "Undeploy", "undeploy", { assembly, ...shelfOf(build) });
  const mayUndeploy = build.kind === "archive" && hasRole(context.session, "DEVELOPER", build.account);
  return [
    h("strong", { title: build.path }, assembly),
    build.account ?? faint("shared"),
    build.interface,
    [badge(build.status, TONES[build.status]), build.kind === "folder" && badge("folder")],
    build.uris.map((uri) => h("div", {}, code(uri))),
    build.imports.map((name) => h("div", {}, name)),
    mayUndeploy &&
      button("Undeploy", undeploy, `Undeploy ${assembly} from ${build.account ?? "the shared assemblies"}`),
  ];
}
