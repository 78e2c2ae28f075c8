import { api, type Failure } from "../api.ts";
import { type Child, h, show } from "../dom.ts";
import { badge, card, code, faint, field, time, type View } from "../parts.ts";

export const errors: View = {
  title: "Errors",
  lead: "This server's latest failed requests, by the id that the visitor was shown.",
  async render({ params }) {
    const all = await api<Failure[]>("GET", "errors");
    const input = h("input", { type: "search", value: params.get("id") ?? "", spellcheck: "false" });
    const list = h("div");
    const fill = (): void => {
      const wanted = input.value.trim();
      const found = all.filter(({ id, url }) => id.includes(wanted) || url.includes(wanted));
      const none = wanted ? "No recent error matches. Older ones are in the server's log." : "No recent errors.";
      show(
        list,
        found.length > 0 ? found.map((it) => itemOf(it, found.length === 1)) : h("p", { class: "empty" }, none),
      );
    };
    input.addEventListener("input", fill);
    fill();
    return [h("div", { class: "filter" }, field("Error id or URL", input)), card("", list)];
  },
};

function itemOf({ id, status, url, account, detail, time: when }: Failure, open: boolean): Child {
  const tone = status >= 500 ? "error" : "warning";
  const summary = h(
    "summary",
    {},
    badge(status, tone),
    code(id),
    h("span", {}, url),
    faint(account),
    faint(time(when)),
  );
  return h("details", { open }, summary, h("pre", {}, detail));
}
