import { toInteger, toRaw } from "../../languages/model/convert.ts";
import { defineClass, type ScriptClass } from "../../languages/model/script-class.ts";
import type { Value } from "../../languages/model/value.ts";
import { messageOf } from "../../problem.ts";
import { currentSession } from "../model/current.ts";
import { textOfValue } from "../model/property.ts";
import type { Reply } from "../request/reply.ts";
import { checkedStatus } from "../request/status.ts";
import { illegalArgument, method } from "./describe.ts";

function setCookie(reply: Reply, name: Value, value: Value, seconds: Value): void {
  const { request, applicationPath } = currentSession().visit;
  const maxAge = seconds === undefined ? undefined : toInteger(seconds);
  const options = { path: applicationPath.raw, httpOnly: true, secure: request.origin.startsWith("https:"), maxAge };
  let header: string;
  try {
    header = new Bun.Cookie(toRaw(name), toRaw(value), options).serialize();
  } catch (error) {
    throw illegalArgument(`Cannot set the cookie "${toRaw(name)}": ${messageOf(error)}`);
  }
  reply.addHeader("set-cookie", header);
}

export const RESPONSE_CLASS: ScriptClass = defineClass<Reply>({
  name: "javax.servlet.http.HttpServletResponse",
  doc: "`event.response`.",
  methods: {
    setStatus: method("(status: number): void", "Sets the status.", (self, status) => {
      self.status = checkedStatus(toInteger(status));
    }),
    setHeader: method("(name: string, value: string): void", "Sets a header.", (self, name, value) =>
      self.setHeader(toRaw(name), textOfValue(value)),
    ),
    addHeader: method(
      "(name: string, value: string): void",
      "Adds a header, beside others of its name.",
      (self, name, value) => self.addHeader(toRaw(name), textOfValue(value)),
    ),
    setContentType: method("(type: string): void", "Sets the type of the body.", (self, type) =>
      self.setHeader("content-type", textOfValue(type)),
    ),
    setPrettyPrint: method("(isOn: boolean): void", "Changes nothing: pages are never reformatted.", () => undefined),
    setCookie: method(
      "(name: string, value: string, seconds?: number): void",
      "Sets an HttpOnly, SameSite cookie for this mount.",
      setCookie,
    ),
    sendRedirect: method("(url: Markup | string): void", "The same as `event.sendRedirect`.", (_, url) =>
      currentSession().visit.redirectTo(textOfValue(url)),
    ),
  },
});
