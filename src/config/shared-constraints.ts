import type { Pattern, SecurityConstraint, UrlPattern } from "./types.ts";

/** The constraints of a host, whose patterns are whole paths, as they apply to the web-app at one context path. */
export function constraintsBelow(constraints: readonly SecurityConstraint[], id: string): SecurityConstraint[] {
  return constraints
    .map((each) => ({ ...each, patterns: each.patterns.flatMap((url) => (id === "/" ? url : patternBelow(url, id))) }))
    .filter(({ patterns }) => patterns.length > 0);
}

function patternBelow(url: UrlPattern, id: string): UrlPattern | [] {
  if ("regexp" in url) {
    const { regexp } = url;
    const exec = (path: string): ReturnType<Pattern["exec"]> => regexp.exec(id + path) && { index: 0, groups: [path] };
    return { regexp: { source: regexp.source, exec } };
  }
  const [pattern, prefix] = [url.pattern.toLowerCase(), `${id.toLowerCase()}/`];
  if (pattern === "/" || pattern.startsWith("*")) return url;
  if (pattern.endsWith("/*") && prefix.startsWith(pattern.slice(0, -1))) return { pattern: "/*" };
  // The empty pattern is a web-app's front page alone.
  if (pattern === prefix || `${pattern}/` === prefix) return { pattern: "" };
  return pattern.startsWith(prefix) ? { pattern: url.pattern.slice(id.length) } : [];
}
