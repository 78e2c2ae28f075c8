import type { Problem } from "../../../problem.ts";
import type { Outcome } from "../../../release/releases.ts";
import { ApiError, api, queryOf, type Session } from "./api.ts";
import { type Child, h, show } from "./dom.ts";

export interface Context {
  readonly session: Session;
  /** What follows the `?` in the address's fragment. */
  readonly params: URLSearchParams;
  /** Draws the view afresh, below a notice. */
  refresh(notice?: Child): void;
}

export interface View {
  readonly title: string;
  readonly lead: string;
  render(context: Context): Promise<Child> | Child;
}

export type Tone = "good" | "warning" | "error" | "info" | "plain";

export function linkTo(view: string, params: Readonly<Record<string, string | undefined>> = {}): string {
  return `#/${view}?${queryOf(params)}`.replace(/\?$/, "");
}

export function card(title: Child, ...content: Child[]): HTMLElement {
  return h("section", { class: "card" }, title && h("h2", {}, title), content);
}

/** `empty` stands in for a table without rows. */
export function table(headings: readonly string[], rows: readonly (readonly Child[])[], empty: string): HTMLElement {
  if (rows.length === 0) return h("p", { class: "empty" }, empty);
  const head = headings.map((it) => h("th", { scope: "col" }, it || h("span", { class: "unseen" }, "Actions")));
  const body = rows.map((row) => h("tr", {}, ...row.map((cell) => h("td", {}, cell))));
  return h("div", { class: "scrolls" }, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)));
}

export function badge(text: string | number, tone: Tone = "plain"): HTMLElement {
  return h("span", { class: `badge ${tone}` }, text);
}

export function code(text: string): HTMLElement {
  return h("code", {}, text);
}

export function faint(...content: Child[]): HTMLElement {
  return h("span", { class: "faint" }, content);
}

export function place({ file, line }: { file: string; line?: number }): HTMLElement {
  return h("code", { class: "faint" }, line ? `${file}:${line}` : file);
}

export function time(iso: string): HTMLElement {
  const text = new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
  return h("time", { datetime: iso, title: iso }, text);
}

export function field(label: string, control: HTMLElement): HTMLElement {
  control.id ||= `field-${label.toLowerCase().replace(/\W+/g, "-")}`;
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

export function select(options: readonly (readonly [value: string, text: string])[], chosen = ""): HTMLSelectElement {
  return h("select", {}, ...options.map(([value, text]) => h("option", { value, selected: value === chosen }, text)));
}

export function button(text: string, onClick: () => unknown, label?: string): HTMLButtonElement {
  const element = h("button", { type: "button", "aria-label": label }, text);
  element.addEventListener("click", onClick);
  return element;
}

export function submit(text: string): HTMLButtonElement {
  return h("button", { class: "primary" }, text);
}

/** What `act` gives, or throws, shows below the form. A second submit while one runs is ignored. */
export function form(act: (submitter: HTMLElement | null) => Promise<Child> | Child, ...content: Child[]): HTMLElement {
  const result = h("div", { class: "result", "aria-live": "polite" });
  const element = h("form", {}, content);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    show(result);
    show(result, await Promise.try(act, event.submitter).catch(failure));
    element.ariaBusy = null;
  });
  return h("div", {}, element, result);
}

export function problemList(problems: readonly Problem[]): Child {
  const item = (it: Problem): Child =>
    h("li", {}, badge(it.severity, it.severity), h("div", {}, h("div", {}, it.message), place(it)));
  return problems.length > 0 && h("ul", { class: "items" }, problems.map(item));
}

export function failure(error: unknown): HTMLElement {
  const problems = error instanceof ApiError ? error.problems : [];
  const message = error instanceof Error ? error.message : String(error);
  return h("div", { class: "notice error", role: "alert" }, h("p", {}, message), problemList(problems));
}

export function outcomeOf({ status, summary, steps, problems }: Outcome): HTMLElement {
  const items = steps.map(({ action, subject, detail }) =>
    h("li", {}, badge(action), h("div", {}, code(subject), detail && h("pre", {}, detail))),
  );
  return h(
    "div",
    { class: `notice ${status === "done" ? "good" : "info"}`, role: "status" },
    h("p", {}, status === "dry-run" ? "The checks pass, and nothing has changed yet. This would be done:" : summary),
    items.length > 0 && h("ul", { class: "items" }, items),
    problemList(problems),
  );
}

/** Shows what a change would do, and makes it if the user agrees. */
export async function confirmChange(context: Context, verb: string, path: string, body: object): Promise<void> {
  const content = h("div", {}, h("p", { class: "empty" }, "Checking…"));
  const cancel = button("Cancel", () => dialog.close());
  const actions = h("div", { class: "row" }, cancel);
  const apply = async (): Promise<undefined> => {
    const outcome = await api<Outcome>("POST", path, { body });
    dialog.close();
    context.refresh(outcomeOf(outcome));
  };
  const dialog = h("dialog", { "aria-label": verb }, h("h2", {}, verb), content, form(apply, actions));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  try {
    const plan = await api<Outcome>("POST", path, { body: { ...body, dryRun: true } });
    show(content, outcomeOf(plan));
    if (plan.status === "dry-run") actions.append(submit(verb));
  } catch (error) {
    show(content, failure(error));
  }
}

export function shelfOf({ account }: { account?: string }): { account: string } | { shared: true } {
  return account === undefined ? { shared: true } : { account };
}

export function identityOf({ basename, build }: { basename?: string; build?: number }): string {
  return `${basename}-${build}`;
}
