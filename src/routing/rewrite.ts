import { MOST_REPLACEMENTS } from "../config/patterns.ts";
import type { HeaderRule, Pattern, RewriteRule } from "../config/types.ts";
import { holds, pathOf, type RewriteContext } from "./rewrite-conditions.ts";
import { encodePath, encodeUnsafe, endOf, internalTarget, locationOf, type Match } from "./rewrite-target.ts";

type Decision =
  | { readonly kind: "continue" }
  /** Serve another decoded path, at the level of the rules or, if `isAbsolute`, of the host. They do not run again. */
  | { readonly kind: "serve"; readonly path: string; readonly query: string; readonly isAbsolute: boolean }
  | { readonly kind: "redirect"; readonly status: number; readonly location: string }
  | { readonly kind: "refuse"; readonly status: number }
  /** `backends` are origins, such as `http://10.0.0.5:8080`; `target` is the encoded path and query to ask for. */
  | { readonly kind: "proxy"; readonly backends: readonly string[]; readonly target: string };

export type RewriteOutcome = Decision & {
  /** To set on the response, whatever it is. A later one replaces an earlier one of its name. */
  readonly headers: readonly (readonly [name: string, value: string])[];
  /** The rules that set a header, then the one that decided. */
  readonly fired: readonly RewriteRule[];
};

const UNTOUCHED: RewriteOutcome = { kind: "continue", headers: [], fired: [] };
const BAD_REQUEST: Decision = { kind: "refuse", status: 400 };

/** What one level's rules make of a decoded, normalised path (for a cluster's rules, `scheme://host/path`). */
export function applyRules(rules: readonly RewriteRule[], subject: string, context: RewriteContext): RewriteOutcome {
  let headerRules: HeaderRule[] | undefined;
  let decider: Exclude<RewriteRule, HeaderRule> | undefined;
  let decision: Decision = UNTOUCHED;
  for (const rule of rules) {
    if (decider && rule.kind !== "set-header") continue;
    const match = matchOf(rule, subject, context);
    if (!match) continue;
    headerRules ??= [];
    if (rule.kind === "set-header") {
      headerRules.push(rule);
    } else {
      headerRules.push(...rule.headers.filter((header) => matchOf(header, subject, context)));
      decider = rule;
      decision = decide(rule, match, subject, context);
    }
  }
  if (!headerRules) return UNTOUCHED;
  const headers = headerRules.map(({ name, value }) => [name, value] as const);
  return { ...decision, headers, fired: decider ? [...headerRules, decider] : headerRules };
}

function matchOf(rule: RewriteRule, subject: string, context: RewriteContext): Match | undefined {
  const match = rule.regexp ? rule.regexp.exec(subject) : { index: 0, groups: [subject] };
  return match && rule.conditions.every((condition) => holds(condition, subject, context)) ? match : undefined;
}

function decide(
  rule: Exclude<RewriteRule, HeaderRule>,
  match: Match,
  subject: string,
  context: RewriteContext,
): Decision {
  const { query, contextPath = "" } = context;
  if (rule.kind === "refuse") return { kind: "refuse", status: rule.status };
  if (rule.kind === "redirect") {
    const location = locationOf(rule.target, subject, match, contextPath);
    if (location === undefined) return BAD_REQUEST;
    return { kind: "redirect", status: rule.status, location: withQuery(location, query) };
  }
  if (rule.target === undefined) {
    if (rule.kind !== "proxy") return UNTOUCHED;
    const path = contextPath.replace(/\/$/, "") + pathOf(subject);
    return { kind: "proxy", backends: rule.backends, target: withQuery(encodePath(path || "/"), query) };
  }
  const matches = rule.kind === "forward" && rule.regexp ? everyMatch(rule.regexp, match, subject) : [match];
  const target = matches && internalTarget(rule.target, subject, matches);
  if (!target) return BAD_REQUEST;
  const queries = [target.query, query].filter(Boolean).join("&");
  return rule.kind === "proxy"
    ? { kind: "proxy", backends: rule.backends, target: withQuery(encodePath(target.path), queries) }
    : { kind: "serve", path: target.path, query: queries, isAbsolute: rule.kind === "forward" && rule.isAbsolute };
}

/** An empty match straight after another is left out, so that `.*` puts its target in once. */
function everyMatch(regexp: Pattern, first: Match, subject: string): Match[] | undefined {
  const matches = [first];
  let last = first;
  while (endOf(last) < subject.length) {
    const end = endOf(last);
    let next = regexp.exec(subject, end);
    if (next && endOf(next) === end) next = regexp.exec(subject, end + 1);
    if (!next) break;
    if (matches.push(next) > MOST_REPLACEMENTS) return undefined;
    last = next;
  }
  return matches;
}

function withQuery(url: string, query: string): string {
  if (query === "" || url.includes("?")) return url;
  return url.replace(/#|$/, (mark) => `?${encodeUnsafe(query)}${mark}`);
}
