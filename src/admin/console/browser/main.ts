import { api, hasToken, isRootAdmin, keepToken, type Session } from "./api.ts";
import { type Child, h, show } from "./dom.ts";
import { button, card, failure, faint, field, form, linkTo, submit, type View } from "./parts.ts";
import { assemblies } from "./views/assemblies.ts";
import { deploy } from "./views/deploy.ts";
import { errors } from "./views/errors.ts";
import { explain } from "./views/explain.ts";
import { history } from "./views/history.ts";
import { hosts } from "./views/hosts.ts";
import { mappings } from "./views/mappings.ts";
import { problems } from "./views/problems.ts";

const VIEWS = new Map<string, View>(
  Object.entries({ hosts, assemblies, explain, problems, deploy, history, mappings, errors }),
);

/** Counts drawings, so that a slow view does not replace the one that was asked for after it. */
let latest = 0;

async function draw(notice?: Child): Promise<void> {
  const turn = ++latest;
  if (!hasToken()) return drawSignIn(notice);
  const [, asked = "", query] = /^#\/([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const view = VIEWS.get(asked) ?? hosts;
  let session: Session | undefined;
  let content: Child;
  document.querySelector("main")?.setAttribute("aria-busy", "true");
  try {
    session = await api<Session>("GET", "session");
    content = await view.render({ session, params: new URLSearchParams(query), refresh: draw });
  } catch (error) {
    content = failure(error);
  }
  if (turn !== latest) return;
  const heading = h("h1", { tabindex: -1 }, view.title);
  const main = h("main", {}, h("header", {}, heading, h("p", {}, view.lead)), notice, content);
  const focused = document.activeElement?.id;
  show(document.body, sidebar(view, session), main);
  document.title = `${view.title} · copal`;
  ((focused && document.getElementById(focused)) || heading).focus();
}

function brand(): HTMLElement {
  return h("div", { class: "brand" }, h("img", { src: "console/icon.svg", alt: "" }), "copal");
}

function sidebar(current: View, session: Session | undefined): HTMLElement {
  const links = [...VIEWS].map(([name, view]) =>
    h("a", { href: linkTo(name), "aria-current": view === current && "page" }, view.title),
  );
  const scope = session && (isRootAdmin(session) ? "ROOT_ADMIN" : session.accounts.map(({ name }) => name).join(", "));
  const user = h("div", { class: "user" }, h("strong", {}, session?.name), faint(scope), button("Sign out", signOut));
  return h("aside", {}, brand(), h("nav", { "aria-label": "Views" }, links), user);
}

async function signOut(): Promise<void> {
  const notice = await api<undefined>("DELETE", "session").catch(failure);
  keepToken(undefined);
  await draw(notice);
}

function drawSignIn(notice: Child): void {
  const name = h("input", { autocomplete: "username", autocapitalize: "none", required: true });
  const password = h("input", { type: "password", autocomplete: "current-password", required: true });
  const signIn = async (): Promise<undefined> => {
    const body = { name: name.value, password: password.value };
    password.select();
    keepToken((await api<{ token: string }>("POST", "session", { body })).token);
    await draw();
  };
  const fields = form(signIn, field("Name", name), field("Password", password), submit("Sign in"));
  const first = h("code", {}, "copal user add NAME --role ROOT_ADMIN");
  const hint = h("p", { class: "faint" }, "There is no default user. On the server, run ", first);
  show(document.body, h("main", { class: "gate" }, brand(), card("", h("h1", {}, "Sign in"), notice, fields), hint));
  document.title = "Sign in · copal";
  name.focus();
}

addEventListener("hashchange", () => draw());
addEventListener("signed-out", () => draw(failure("Your sign-in has ended. Sign in again")));
// A zip that misses the drop zone must not replace the console.
for (const type of ["dragover", "drop"] as const) {
  addEventListener(type, (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
}
await draw();
