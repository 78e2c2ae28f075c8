import { rawOf, type Text } from "../model/markup.ts";
import { javaError } from "./define.ts";
import { allowItems, runningBudget } from "./running.ts";
import { concatenate } from "./text.ts";

export function matchFrom(regex: RegExp, text: Text, start: number): RegExpExecArray | null {
  regex.lastIndex = start;
  const match = regex.exec(rawOf(text));
  // One search can be slow, so the clock is read after each.
  if (runningBudget().isSpent) throw runningBudget().timeError();
  return match;
}

export function endOf(match: RegExpExecArray): number {
  return match.index + match[0].length;
}

/** Where to look for the next match. After an empty one that is a whole character further on. */
export function resumeAfter(match: RegExpExecArray): number {
  if (match[0] !== "") return endOf(match);
  return match.index + ((match.input.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1);
}

function* matchesIn(regex: RegExp, text: Text): Generator<RegExpExecArray> {
  for (let match = matchFrom(regex, text, 0); match; match = matchFrom(regex, text, resumeAfter(match))) yield match;
}

/** Where a group starts and ends, if it took part in the match. */
export function groupSpan(match: RegExpExecArray, group: number | string): [number, number] | undefined {
  const exists = typeof group === "number" ? group >= 0 && group < match.length : group in (match.groups ?? {});
  if (!exists) throw javaError("IndexOutOfBoundsException", `No group ${group}`);
  return typeof group === "number" ? match.indices?.[group] : match.indices?.groups?.[group];
}

/** The parts of a replacement, with `$1`, `${name}` and backslashes worked out. */
export function* expandReplacement(match: RegExpExecArray, text: Text, replacement: Text): Generator<Text> {
  const special = match.length > 10 ? /\\.|\$(?:([1-9]?\d)|\{(\w+)\})?/gs : /\\.|\$(?:(\d)|\{(\w+)\})?/gs;
  let start = 0;
  for (const found of rawOf(replacement).matchAll(special)) {
    const [token, number, name] = found;
    if (token === "$") throw javaError("IllegalArgumentException", "Illegal group reference: write \\$ for a dollar");
    yield replacement.slice(start, found.index);
    start = token.startsWith("\\") ? found.index + 1 : endOf(found);
    const span = token.startsWith("$") && groupSpan(match, name ?? Number(number));
    if (span) yield text.slice(span[0], span[1]);
  }
  yield replacement.slice(start);
}

export function replaceMatches(regex: RegExp, text: Text, replacement: Text, most = Infinity): Text {
  function* parts(): Generator<Text> {
    let start = 0;
    for (const match of matchesIn(regex, text).take(most)) {
      yield text.slice(start, match.index);
      yield* expandReplacement(match, text, replacement);
      start = endOf(match);
    }
    yield text.slice(start);
  }
  return concatenate(parts());
}

/** Java's `split`: a positive limit bounds the parts, and a limit of 0 drops empty ones at the end. */
export function splitByRegex(regex: RegExp, text: Text, limit: number): Text[] {
  const parts: Text[] = [];
  let start = 0;
  for (const match of matchesIn(regex, text)) {
    if (parts.length === limit - 1) break;
    if (endOf(match) === 0) continue;
    allowItems(parts.push(text.slice(start, match.index)));
    start = endOf(match);
  }
  if (parts.length === 0) return [text];
  parts.push(text.slice(start));
  return limit === 0 ? parts.slice(0, parts.findLastIndex((part) => rawOf(part) !== "") + 1) : parts;
}
