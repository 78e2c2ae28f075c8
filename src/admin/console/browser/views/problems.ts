import type { Problem } from "../../../../problem.ts";
import type { Finding } from "../../../../release/releases.ts";
import { api } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { badge, card, failure, faint, place, problemList, table, type View } from "../parts.ts";

const SEVERITIES = ["error", "warning", "info"];

export const problems: View = {
  title: "Problems",
  lead: "What is wrong in the files being served, and which applications need testing.",
  async render() {
    const [all, audit] = await Promise.all([
      api<Problem[]>("GET", "problems"),
      api<Finding[]>("GET", "audit").then(auditTable, failure),
    ]);
    all.sort((left, right) => SEVERITIES.indexOf(left.severity) - SEVERITIES.indexOf(right.severity));
    return [card("In the files", problemList(all) || h("p", { class: "empty" }, "No problems.")), card("Audit", audit)];
  },
};

function auditTable(findings: readonly Finding[]): Child {
  const rows = findings.map((it) => [
    it.kind === "later-build" ? badge("later build", "info") : badge("newer interface", "warning"),
    [h("div", {}, it.application), faint(`${it.account} · ${it.assembly}`)],
    [h("div", {}, it.message), place(it)],
  ]);
  const empty = "Every application runs on the builds that it names, and no newer interface is installed.";
  return table(["Finding", "Application", "Detail"], rows, empty);
}
