import { networkOf } from "../config/network.ts";
import type { Condition, Pattern } from "../config/types.ts";

/** What rules may ask about a request. */
export interface RewriteContext {
  readonly method: string;
  /** As sent, without the `?`; "" for none. */
  readonly query: string;
  readonly isSecure: boolean;
  readonly clientAddress: string;
  /** For a web-app's rules, its id. A redirect to a path stays below it. */
  readonly contextPath?: string;
  header(name: string): string | null | undefined;
  /** Whether a path, given as the subject's is, names a regular file. */
  fileExists(path: string): boolean;
}

const networks = new WeakMap<Condition, (address: string) => boolean>();

export function holds(condition: Condition, subject: string, context: RewriteContext): boolean {
  switch (condition.kind) {
    case "file-exists":
      return context.fileExists(pathOf(subject));
    case "header":
      return isFound(context.header(condition.name), condition.regexp);
    case "cookie":
      return isFound(new Bun.CookieMap(context.header("cookie") ?? "").get(condition.name), condition.regexp);
    case "query-param":
      return new URLSearchParams(context.query).getAll(condition.name).some((text) => isFound(text, condition.regexp));
    case "method":
      return context.method === condition.method;
    case "secure":
      return context.isSecure;
    case "network": {
      const contains = networks.get(condition) ?? networkOf(condition.blocks);
      networks.set(condition, contains);
      return contains(context.clientAddress);
    }
    case "not":
      return !holds(condition.condition, subject, context);
    case "and":
      return condition.conditions.every((each) => holds(each, subject, context));
    case "or":
      return condition.conditions.some((each) => holds(each, subject, context));
  }
}

/** A cluster's rules see `scheme://host/path`; all others see a path. */
export function pathOf(subject: string): string {
  return subject.startsWith("/") ? subject : subject.replace(/^https?:\/\/[^/]*/, "");
}

function isFound(text: string | null | undefined, regexp: Pattern | undefined): boolean {
  return typeof text === "string" && (regexp === undefined || regexp.exec(text) !== null);
}
