import type { Answer, Generation } from "../../http/answer.ts";
import type { Exchange } from "../../http/exchange.ts";
import { findNamedPage } from "../../routing/named-pages.ts";
import { encodePath } from "../../routing/rewrite-target.ts";
import { route } from "../../routing/route.ts";

const STYLE = `:root{color-scheme:light dark;font:16px/1.5 system-ui,sans-serif}
main{max-width:20rem;margin:15vh auto;padding:0 1rem}h1{font-size:1.5rem}label{display:block;margin:1rem 0}
input,button{box-sizing:border-box;width:100%;padding:.55rem .7rem;font:inherit;border:1px solid #8a8a8a;border-radius:6px}
button{margin-top:.5rem;border:0;background:#9a4f0b;color:#fff;font-weight:600;cursor:pointer}
p{padding:.6rem .8rem;border-radius:6px;background:#c0392b26}`;

const POLICY = `default-src 'none'; style-src 'sha256-${Bun.SHA256.hash(STYLE, "base64")}'; form-action 'self'; frame-ancestors 'none'`;

/** A 401 must name a scheme. Browsers show the page for one that they do not know. */
const CHALLENGE = { "www-authenticate": "Form", "cache-control": "no-store", "x-content-type-options": "nosniff" };

function page(status: number, title: string, action: string, fields: string): Response {
  const html = `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1"><title>${title}</title><style>${STYLE}</style>
<main><h1>${title}</h1><form method="post" action="${Bun.escapeHTML(action)}">${fields}<button>${title}</button></form></main></html>`;
  const headers = { "content-type": "text/html; charset=utf-8", "content-security-policy": POLICY };
  return new Response(html, { status, headers: { ...headers, ...(status === 401 ? CHALLENGE : {}) } });
}

/** For a web-app that names no login page, or one that cannot run, such as a JSP. */
export function builtInLoginPage(action: string, hasFailed: boolean): Response {
  const fields = `${hasFailed ? '<p role="alert">The name or the password is wrong.</p>' : ""}
<label>Name <input name="j_username" autocomplete="username" autocapitalize="none" required autofocus></label>
<label>Password <input name="j_password" type="password" autocomplete="current-password" required></label>`;
  return page(401, "Sign in", action, fields);
}

export function signOutPage(action: string): Response {
  return page(200, "Sign out", action, "");
}

export function seeOther(location: string): Response {
  return new Response(null, { status: 303, headers: { location, "cache-control": "no-store" } });
}

/** The web-app's own login or error page: a file in place, or a redirect to a script that anyone may reach. */
export async function namedLoginPage(
  location: string | undefined,
  exchange: Exchange,
  { route: { host, webApp }, target }: Answer,
  { snapshot, contents }: Generation,
): Promise<Response | undefined> {
  if (location === undefined || !host || !webApp) return undefined;
  const [, name = "", query = ""] = /^\/*([^?]*)\??(.*)$/s.exec(location) ?? [];
  const path = `${webApp.contextPath}/${name}`;
  const request = { ...exchange.routeRequest({ ...target, path, query }), method: "GET" };
  const file = await findNamedPage(snapshot, host, path, request);
  if (file) {
    const { plain } = await contents.representations(file.file);
    const headers = { ...CHALLENGE, "content-type": file.contentType, "content-length": String(plain.size) };
    return new Response(await contents.body(plain, undefined, () => undefined), { status: 401, headers });
  }
  const found = await route(snapshot, request);
  const isOpenScript = !found.guard && (found.target.kind === "application" || found.target.kind === "servlet");
  return isOpenScript ? seeOther(encodePath(path) + (query && `?${encodeURI(query)}`)) : undefined;
}
