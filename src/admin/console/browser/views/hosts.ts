import { api, type Hosts } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { badge, card, code, faint, linkTo, table, type View } from "../parts.ts";

export const hosts: View = {
  title: "Hosts",
  lead: "What each host serves, and at which path.",
  async render() {
    const all = await api<Hosts>("GET", "hosts");
    return all.length > 0 ? all.map(hostCard) : h("p", { class: "empty" }, "No host serves anything of your accounts.");
  },
};

function hostCard({ id, aliases, isPattern, mounts }: Hosts[number]): Child {
  const rows = mounts.map(({ path, url, serves, account }) => [
    url ? h("a", { href: url, target: "_blank", rel: "noreferrer" }, code(path)) : code(path),
    serves,
    account ?? faint("none"),
    url && h("a", { href: linkTo("explain", { url }), "aria-label": `Explain ${url}` }, "Explain"),
  ]);
  const title = [id || "Default host", isPattern && badge("pattern"), aliases.length > 0 && faint(aliases.join(", "))];
  const empty = isPattern ? "A host is made for each name that matches, when it is asked for." : "Nothing is mapped.";
  const element = card(title, table(["Mount", "Serves", "Account", ""], rows, empty));
  element.classList.add("mounts");
  return element;
}
