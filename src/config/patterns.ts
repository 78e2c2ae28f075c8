import { CopalError, messageOf } from "../problem.ts";
import type { Block } from "./syntax/block.ts";
import type { Setting } from "./syntax/setting.ts";
import type { Pattern, UrlPattern } from "./types.ts";

/** Each search for a further match may read the whole path, so their number needs a bound. */
export const MOST_REPLACEMENTS = 32;

/** Thrown by an archive's pattern in place of a search that would hold up other requests. */
export class TooLongError extends CopalError {}

const JAVA_ESCAPES: Readonly<Record<string, string>> = { "\\A": "^", "\\z": "$", "\\Z": "$" };

/** A Java regular expression as ours. `.` matches a line break too, so that `%0A` slips past no rule. */
export function regExpOf(source: string, flags: string): RegExp {
  const [, inline = "", body = ""] = /^(?:\(\?([is]+)\))?(.*)$/s.exec(source) ?? [];
  const translated = body.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (written, quoted: string | undefined) => {
    if (/^\\[pPhHRGX]$/.test(written)) throw new SyntaxError(`${written} is not supported: list the characters in [ ]`);
    return quoted === undefined ? (JAVA_ESCAPES[written] ?? written) : RegExp.escape(quoted);
  });
  return new RegExp(translated, [...new Set(`s${flags}${inline}`)].join(""));
}

/** Matches a whole host name, without case. */
export function hostRegExpOf(setting: Setting): RegExp {
  return compiled(setting, setting.text(), (source) => new RegExp(`^(?:${regExpOf(source, "").source})$`, "i"));
}

export function patternOf(setting: Setting, ignoresCase = false, source = setting.text()): Pattern {
  const { confinement } = setting.scope.reading;
  return compiled(setting, source, () => {
    if (confinement) return confinement.compile(source, ignoresCase);
    const regexp = regExpOf(source, ignoresCase ? "gi" : "g");
    return {
      source,
      exec(text, from = 0) {
        regexp.lastIndex = from;
        const groups = regexp.exec(text);
        return groups && { index: groups.index, groups };
      },
    };
  });
}

function compiled<Result>(setting: Setting, source: string, compile: (source: string) => Result): Result {
  try {
    return compile(source);
  } catch (error) {
    const cause = messageOf(error).replace(/^Invalid regular expression: /, "");
    return setting.fail(`Cannot use the regular expression "${source.slice(0, 200)}": ${cause}`);
  }
}

export function urlPatternsIn(block: Block, ignoresCase = false): UrlPattern[] {
  return block.all("url-pattern", "url-regexp").map((setting) => {
    if (setting.name === "url-regexp") return { regexp: patternOf(setting, ignoresCase) };
    const written = setting.text();
    const pattern = written === "" || /^(\/|\*.)/.test(written) ? written : `/${written}`;
    if (/^([^*]*|[^*]*\/\*|\*[^*/]+)$/.test(pattern)) return { pattern };
    // Resin also takes a star anywhere else, as in `/admin/*.do`.
    const parts = pattern.split(/\*+/).map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
    return { regexp: patternOf(setting, ignoresCase, `^${parts.join(".*")}$`) };
  });
}
