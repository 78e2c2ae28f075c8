import type { Outcome } from "../../../../release/releases.ts";
import { api, hasRole, isRootAdmin } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { card, field, form, outcomeOf, submit, type View } from "../parts.ts";

export const deploy: View = {
  title: "Deploy",
  lead: "The zip is verified and tested first. If anything is wrong, nothing changes.",
  render({ session }) {
    const isRoot = isRootAdmin(session);
    const names = session.accounts.map(({ name }) => name).filter((name) => hasRole(session, "DEVELOPER", name));
    if (!isRoot && names.length === 0) return h("p", { class: "empty" }, "Deploying needs the role DEVELOPER.");

    // Free text, since a ROOT_ADMIN makes a new account by deploying to it.
    const account = h("input", { list: "accounts", value: names.length === 1 && names[0], autocomplete: "off" });
    const [sandbox, takeOver, global, shared] = [checkbox(), checkbox(), checkbox(), checkbox()];
    const file = h("input", { type: "file", accept: ".zip,application/zip", required: true });
    const progress = h("progress", { hidden: true, "aria-label": "Upload" });
    const dryRun = h("button", {}, "Dry run");
    const requireAccount = (): void => {
      account.required = !shared.checked;
    };
    shared.addEventListener("change", requireAccount);
    requireAccount();

    const send = async (submitter: HTMLElement | null): Promise<Child> => {
      const body = file.files?.[0];
      // An unticked box leaves existing entries as they are, which `false` would not.
      const flags = {
        sandbox: sandbox.checked || undefined,
        global: global.checked || undefined,
        shared: shared.checked,
      };
      const query = {
        ...flags,
        takeOver: takeOver.checked,
        account: account.value.trim() || undefined,
        label: body?.name,
        dryRun: submitter === dryRun,
      };
      const onProgress = (share: number): void => {
        if (share < 1) progress.value = share;
        else progress.removeAttribute("value");
      };
      progress.hidden = false;
      try {
        return outcomeOf(await api<Outcome>("POST", "deploy", { query, body, onProgress }));
      } finally {
        progress.hidden = true;
      }
    };
    const content = [
      dropZone(file),
      field("Account", account),
      h("datalist", { id: "accounts" }, ...names.map((value) => h("option", { value }))),
      option(sandbox, "Sandbox: serve below /~account alone, and claim no URI"),
      option(takeOver, "Take over: use URIs that the account has mapped to other assemblies"),
      isRoot && option(global, "Global: put its URIs in the global mapping file"),
      isRoot && option(shared, "Shared: let every account import it"),
      h("div", { class: "row" }, submit("Deploy"), dryRun, progress),
    ];
    return card("", form(send, content));
  },
};

function checkbox(): HTMLInputElement {
  return h("input", { type: "checkbox" });
}

function option(box: HTMLInputElement, text: string): HTMLElement {
  return h("label", { class: "option" }, box, text);
}

function dropZone(input: HTMLInputElement): HTMLElement {
  const zone = h("label", { class: "drop" }, h("strong", {}, "Drop an assembly's zip here"), input);
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", ({ dataTransfer }) => {
    zone.classList.remove("over");
    const [first] = dataTransfer?.files ?? [];
    if (!first) return;
    const one = new DataTransfer();
    one.items.add(first);
    input.files = one.files;
  });
  return zone;
}
