import type { Listing, MappingFile, MappingFileName, Outcome } from "../../../../release/releases.ts";
import { api, hasRole, type Session } from "../api.ts";
import { type Child, h } from "../dom.ts";
import {
  button,
  card,
  code,
  faint,
  field,
  form,
  identityOf,
  linkTo,
  outcomeOf,
  select,
  submit,
  type View,
} from "../parts.ts";

const EMPTY_FILE = "<web-apps>\n</web-apps>\n";

/** Unsaved edits by user and file, which outlast a look at another view and a sign-in that ends. */
const drafts = new Map<string, { text: string; baseRevision: string }>();

addEventListener("beforeunload", (event) => drafts.size > 0 && event.preventDefault());

export const mappings: View = {
  title: "Mappings",
  lead: "The web-apps.xml files, which map URIs to applications. A file is checked before it is saved.",
  async render({ session, params, refresh }) {
    const name = { account: params.get("account") ?? undefined, assembly: params.get("assembly") ?? undefined };
    const [{ assemblies }, file] = await Promise.all([
      api<Listing>("GET", "releases"),
      api<MappingFile>("GET", "mappings", { query: name }),
    ]);
    const choices = session.accounts.flatMap(({ name: account }): [string, string][] => [
      [linkTo("mappings", { account }), `Home of ${account}`],
      ...assemblies
        .filter((it) => it.account === account)
        .map(identityOf)
        .map((assembly): [string, string] => [linkTo("mappings", { account, assembly }), `${assembly} in ${account}`]),
    ]);
    const chooser = select([[linkTo("mappings"), "Global"], ...choices], linkTo("mappings", name));
    chooser.addEventListener("change", () => location.assign(chooser.value));
    return [
      h("div", { class: "filter" }, field("File", chooser)),
      card(code(file.name), editor(name, file, session, refresh)),
    ];
  },
};

function editor(name: MappingFileName, file: MappingFile, session: Session, refresh: () => void): Child {
  const role = name.account === undefined ? "ROOT_ADMIN" : name.assembly === undefined ? "LOCAL_ADMIN" : "DEVELOPER";
  const mayWrite = file.isWritable && hasRole(session, role, name.account);
  const key = `${session.name} ${file.name}`;
  let baseRevision = drafts.get(key)?.baseRevision ?? file.revision;
  const shown = drafts.get(key)?.text ?? (file.text || (mayWrite ? EMPTY_FILE : ""));
  const area = h("textarea", { "aria-label": file.name, spellcheck: "false", wrap: "off", readonly: !mayWrite }, shown);
  const numbers = h("pre", { "aria-hidden": "true" });
  const number = (): void => {
    const lines = area.value.split("\n");
    numbers.textContent = lines.map((_, index) => index + 1).join("\n");
    area.rows = Math.max(lines.length + 1, 12);
  };
  area.addEventListener("input", () => {
    drafts.set(key, { text: area.value, baseRevision });
    number();
  });
  number();
  const sheet = h("div", { class: "editor" }, numbers, area);
  if (!mayWrite) {
    return [
      sheet,
      faint(file.isWritable ? `Changing it needs the role ${role}.` : "It is inside a zip: deploy a new build."),
    ];
  }

  const check = h("button", {}, "Check");
  const save = async (submitter: HTMLElement | null): Promise<Child> => {
    // A text area has line feeds alone, and the file should keep its own line ends.
    const text = file.text.includes("\r\n") ? area.value.replaceAll("\n", "\r\n") : area.value;
    const dryRun = submitter === check;
    const outcome = await api<Outcome>("PUT", "mappings", { query: { ...name }, body: { text, baseRevision, dryRun } });
    if (dryRun) return outcomeOf(outcome);
    drafts.delete(key);
    const saved = await api<MappingFile>("GET", "mappings", { query: { ...name } });
    if (saved.text === text) baseRevision = saved.revision;
    return outcomeOf(outcome);
  };
  const discard = button("Discard edits", () => {
    drafts.delete(key);
    refresh();
  });
  return form(save, sheet, h("div", { class: "row" }, submit("Save"), check, discard));
}
