import { stringArray } from "../../languages/java/array.ts";
import { ListIterator } from "../../languages/java/iterator.ts";
import { toRaw } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { ScriptObject, Value } from "../../languages/model/value.ts";
import type { Visit } from "../request/visit.ts";
import { visibleCookies } from "../sessions/cookie.ts";
import { type Methods, method } from "./describe.ts";

/** The members with which both the session and an event read the request. */
export function parameterMethods<Self>(visitOf: (self: Self) => Visit): Methods<Self> {
  return {
    getQueryParam: method(
      "(name: string): string",
      'The first value of a parameter of the query or form, or "".',
      (self, name) => visitOf(self).parameter(toRaw(name)),
    ),
    getQueryParams: method(
      "(): Record<string, string>",
      "The first value of each parameter.",
      (self) => new Map<Value, Value>([...visitOf(self).form.parameters].map(([name, [first]]) => [name, first])),
    ),
    getQueryParamValues: method(
      "(name: string): string[]",
      "All values of a parameter, as from a multiple select.",
      (self, name) => [...(visitOf(self).form.parameters.get(toRaw(name)) ?? [])],
    ),
    hasQueryParam: method("(name: string): boolean", "Whether the request has a parameter.", (self, name) =>
      visitOf(self).form.parameters.has(toRaw(name)),
    ),
    getRequestBody: method("(): string", "The request's body as UTF-8 text.", (self) =>
      new TextDecoder().decode(visitOf(self).request.body),
    ),
  };
}

function cookiesOf({ request }: Visit): string[] {
  return visibleCookies(request.headers.cookie);
}

function headerOf(visit: Visit, written: Value): string | null {
  const name = toRaw(written).toLowerCase();
  const { headers, user } = visit.request;
  if (name === "cookie") return cookiesOf(visit).join("; ") || null;
  // The password with which someone signed in to the server is not the application's to see.
  if (name === "authorization" && user) return null;
  return Object.hasOwn(headers, name) ? (headers[name] ?? null) : null;
}

interface Principal extends ScriptObject {
  readonly name: string;
}

export const PRINCIPAL_CLASS = defineClass<Principal>({
  name: "java.security.Principal",
  doc: "Someone who has signed in.",
  methods: { getName: method("(): string", "The user's name.", (self) => self.name) },
  toText: (self) => self.name,
});

export const REQUEST_CLASS: ScriptClass = defineClass<Visit>({
  name: "javax.servlet.http.HttpServletRequest",
  doc: "`event.request` and `$request`.",
  methods: {
    getMethod: method("(): string", "Such as `GET`.", ({ request }) => request.method),
    getParameter: method(
      "(name: string): string | null",
      "The first value of a parameter.",
      ({ form }, name) => form.parameters.get(toRaw(name))?.[0] ?? null,
    ),
    getParameterValues: method("(name: string): string[] | null", "All values of a parameter.", ({ form }, name) => {
      const values = form.parameters.get(toRaw(name));
      return values ? stringArray([...values]) : null;
    }),
    getParameterNames: method(
      "(): Iterable<string>",
      "The names of the parameters.",
      ({ form }) => new ListIterator([...form.parameters.keys()]),
    ),
    getHeader: method("(name: string): string | null", "A header. The server's own cookies are left out.", headerOf),
    getHeaderNames: method(
      "(): Iterable<string>",
      "The names of the headers, in lower case.",
      ({ request }) => new ListIterator(Object.keys(request.headers)),
    ),
    getCookie: method("(name: string): string | null", "A cookie's value, decoded.", (self, name) =>
      new Bun.CookieMap(cookiesOf(self).join("; ")).get(toRaw(name)),
    ),
    getContentType: method("(): string | null", "The type of the body.", (self) => headerOf(self, "content-type")),
    getBytes: method("(): Uint8Array", "The body.", ({ request }) => request.body ?? new Uint8Array()),
    getQueryString: method("(): string | null", "The query as it was sent.", ({ request }) => request.query || null),
    getRequestURI: method("(): string", "The path, percent-encoded.", (self) => self.readPath() && self.requestPath),
    getRequestURL: method(
      "(): string",
      "The URL without its query.",
      (self) => self.readPath() && self.request.origin + self.requestPath.raw,
    ),
    getPathInfo: method("(): string", "The path below the mount.", (self) => self.readPath().pathInfo),
    getScheme: method("(): string", "`http` or `https`.", ({ request }) => request.origin.split(":")[0]),
    isSecure: method("(): boolean", "Whether the request came over HTTPS.", ({ request }) =>
      request.origin.startsWith("https:"),
    ),
    getServerName: method(
      "(): string",
      "The host that the client asked for.",
      ({ request }) => new URL(request.origin).hostname,
    ),
    getServerPort: method("(): number", "The port that the client asked for.", ({ request: { origin } }) =>
      Number(new URL(origin).port || (origin.startsWith("https:") ? 443 : 80)),
    ),
    getRemoteAddr: method("(): string", "The client's address.", ({ request }) => request.clientAddress),
    getRemoteUser: method(
      "(): string | null",
      "Who signed in, on a mount that needs a role.",
      ({ request }) => request.user?.name ?? null,
    ),
    getUserPrincipal: method("(): Principal | null", "The same, as an object.", ({ request: { user } }) =>
      user ? ({ scriptClass: PRINCIPAL_CLASS, name: user.name } as Principal) : null,
    ),
    isUserInRole: method(
      "(role: string): boolean",
      "Whether the user who signed in has a role.",
      ({ request }, role) => request.user?.roles.includes(toRaw(role)) ?? false,
    ),
  },
});
