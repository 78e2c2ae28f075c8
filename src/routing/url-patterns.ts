import type { Pattern, UrlPattern } from "../config/types.ts";

export interface UrlMatch<Entry> {
  readonly entry: Entry;
  readonly servletPath: string;
  /** The rest of the path: "" or text that starts with `/`. */
  readonly pathInfo: string;
}

/**
 * Finds the entry for a decoded path below a web-app. The order is: exact, the longest `/prefix/*`, `/*`,
 * the longest match among `*.ext` and `url-regexp`, then `/`. A repeated pattern replaces the earlier one.
 */
export class UrlPatternTable<Entry extends UrlPattern> {
  readonly #exact = new Map<string, Entry>();
  readonly #prefixes = new Map<string, Entry>();
  readonly #suffixes = new Map<string, Entry>();
  readonly #regexps = new Map<string, { readonly regexp: Pattern; readonly entry: Entry }>();
  readonly #longestPrefix: number;
  #fallback: Entry | undefined;

  constructor(entries: Iterable<Entry>) {
    for (const entry of entries) this.#add(entry, entry);
    this.#longestPrefix = this.#prefixes.keys().reduce((longest, prefix) => Math.max(longest, prefix.length), -1);
  }

  match(path: string): UrlMatch<Entry> | undefined {
    const exact = this.#exact.get(path);
    if (exact) return split(exact, path, path.length);
    return (
      this.#matchPrefix(path) ??
      this.#matchLongest(path) ??
      (this.#fallback && split(this.#fallback, path, path.length))
    );
  }

  #add(url: UrlPattern, entry: Entry): void {
    if ("regexp" in url) this.#regexps.set(url.regexp.source, { regexp: url.regexp, entry });
    else if (url.pattern === "/") this.#fallback = entry;
    else if (url.pattern.endsWith("/*")) this.#prefixes.set(url.pattern.slice(0, -2), entry);
    else if (url.pattern.startsWith("*")) this.#suffixes.set(url.pattern.slice(1), entry);
    else this.#exact.set(url.pattern || "/", entry);
  }

  #matchPrefix(path: string): UrlMatch<Entry> | undefined {
    for (let end = Math.min(path.length, this.#longestPrefix); end >= 0; end--) {
      const entry = endsSegment(path, end) && this.#prefixes.get(path.slice(0, end));
      if (entry) return split(entry, path, end);
    }
    return undefined;
  }

  #matchLongest(path: string): UrlMatch<Entry> | undefined {
    let best: Entry | undefined;
    let bestEnd = -1;
    let bestSuffix = 0;
    for (const [suffix, entry] of this.#suffixes) {
      const end = endOfSuffix(path, suffix);
      if (end > bestEnd || (end >= 0 && end === bestEnd && suffix.length > bestSuffix)) {
        [best, bestEnd, bestSuffix] = [entry, end, suffix.length];
      }
    }
    for (const { regexp, entry } of this.#regexps.values()) {
      const found = regexp.exec(path);
      const end = found ? found.index + (found.groups[0] ?? "").length : -1;
      if (end > bestEnd) [best, bestEnd] = [entry, end];
    }
    return best && split(best, path, endsSegment(path, bestEnd) ? bestEnd : path.length);
  }
}

/** Where the last segment with this ending stops, or -1: `*.jsp` also matches `/a.jsp/more`. */
function endOfSuffix(path: string, suffix: string): number {
  if (path.endsWith(suffix)) return path.length;
  const start = path.lastIndexOf(`${suffix}/`);
  return start < 0 ? -1 : start + suffix.length;
}

function endsSegment(path: string, offset: number): boolean {
  return offset === path.length || path[offset] === "/";
}

function split<Entry>(entry: Entry, path: string, end: number): UrlMatch<Entry> {
  return { entry, servletPath: path.slice(0, end), pathInfo: path.slice(end) };
}
